import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, preview } from "vite";
import { expect, test } from "vitest";
import { launchChromium } from "../../src/hosts/node/chromium.js";
import { succeed } from "../support/command.js";
import { readJson, root, scratch } from "../support/data.js";

const PROGRAM = `import { Simulation } from "ahydro";

const simulation = await Simulation.create({ medium: { eos: "conformal", eta_over_s: 0 }, initial: { type: "bjorken", temperature: 0.4 }, time: { start: 1, end: 8 } });
await simulation.run();
console.log("T = " + simulation.history[simulation.history.length - 1].max_temperature.toFixed(3));
simulation.destroy();
`;
// Ideal Bjorken flow: T falls as tau^(-1/3).
const EXPECTED = "T = 0.200";
/** Whole runs in the browser's own storage: a stop and its resume, an input file, and an ensemble that is repeated. */
const STUDY = `import { InputError, resumeEvent, runEnsemble, runEvent } from "ahydro";

const initial = { type: "glauber", projectile: "O", target: "O", impact_parameter: 2 };
const config = { grid: { spacing: [0.6, 0.6, 1] }, initial };
const stopper = new AbortController();
const files = { "jet.dat": new Blob(["1 0 0 0 2 1 0 0\\n"]) };
const stopped = await runEvent({ ...config, source: { file: "jet.dat" }, time: { step_scale: 0.1 } }, { out: "a/run", files, signal: stopper.signal, onProgress: () => stopper.abort("stopped") }).catch((error) => error);
const { sources } = await resumeEvent({ out: "a/run", files });
const refused = await runEvent(config, { out: "a/run" }).catch((error) => error instanceof InputError);
const said = [];
for (const events of [2, 3]) await runEnsemble({ ...config, ensemble: { events } }, { out: "study", onMessage: (text) => said.push(text) });
const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("study");
const table = await (await (await folder.getFileHandle("events.csv")).getFile()).text();
console.log([stopped, sources.deposits, refused, said.includes("2 of 3 events are already done"), table.match(/finished/g).length].join());
`;
const tool = (name) => join(root, "node_modules/.bin", name);

/** A repository of the working tree's files. Packing builds, which must not happen under the running tests. */
async function repository() {
  const cwd = scratch();
  await succeed(
    "sh",
    [
      "-c",
      'git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -cf - | tar -xf - -C "$0"',
      cwd,
    ],
    { cwd: root },
  );
  await succeed(
    "sh",
    ["-c", "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm copy"],
    { cwd },
  );
  return cwd;
}

async function tarball() {
  const cwd = await repository();
  await succeed("ln", ["-s", join(root, "node_modules"), cwd]);
  await succeed("npm", ["pack"], { cwd });
  return join(
    cwd,
    readdirSync(cwd).find((name) => name.endsWith(".tgz")),
  );
}

async function inBrowser(cwd, program) {
  writeFileSync(join(cwd, "program.ts"), program);
  writeFileSync(
    join(cwd, "index.html"),
    '<link rel="icon" href="data:,"><script type="module" src="./program.ts"></script>',
  );
  const warnings = [];
  const customLogger = {
    info() {},
    warn: (text) => warnings.push(text),
    warnOnce: (text) => warnings.push(text),
    error: (text) => warnings.push(text),
  };
  await build({ root: cwd, configFile: false, customLogger, build: { chunkSizeWarningLimit: 6000 } });
  expect(warnings.join()).not.toMatch(/externalized/);
  for (const name of readdirSync(join(cwd, "dist/assets")))
    expect(readFileSync(join(cwd, "dist/assets", name), "utf8")).not.toMatch(/["']node:\w+["']|dawn\.node/);
  const [server, browser] = [
    await preview({ root: cwd, configFile: false, preview: { host: "127.0.0.1", port: 0 } }),
    await launchChromium(),
  ];
  try {
    const page = await browser.newPage();
    const said = new Promise((resolve, reject) =>
      page.on("console", (message) => message.type() === "log" && resolve(message.text())).on("pageerror", reject),
    );
    await page.goto(server.resolvedUrls.local[0]);
    return await said;
  } finally {
    await Promise.all([server.close(), browser.close()]);
  }
}

test.each([
  ["an npm pack tarball", tarball],
  ["a git URL", async () => `git+file://${await repository()}`],
])("installed from %s, it runs, type-checks and bundles", async (_, source) => {
  const cwd = join(scratch(), "project");
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const installed = await source();
  await succeed("npm", ["install", "--prefer-offline", "--no-audit", "--allow-git=all", installed], { cwd });
  await succeed("npx", ["--no", "ahydro", "init"], { cwd });
  await succeed(
    "npx",
    ["--no", "ahydro", "run", "ahydro.toml", "--out", "out", "--set", "grid.spacing=[0.4, 0.4, 1]"],
    { cwd },
  );
  expect(readJson(join(cwd, "out/summary.json")).status).toBe("finished");

  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  await succeed(
    tool("tsc"),
    ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023", "program.ts"],
    { cwd },
  );
  expect((await succeed(process.execPath, ["program.js"], { cwd })).stdout).toContain(EXPECTED);
  expect(
    (
      await succeed(
        tool("deno"),
        ["run", "--check", "--allow-read", "--allow-write", "--allow-env", "--allow-sys", "program.ts"],
        { cwd },
      )
    ).stdout,
  ).toContain(EXPECTED);
  expect(await inBrowser(cwd, PROGRAM)).toBe(EXPECTED);
  if (installed.endsWith(".tgz")) expect(await inBrowser(cwd, STUDY)).toBe("stopped,1,true,true,3");
});
