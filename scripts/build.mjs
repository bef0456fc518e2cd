// Embeds the shaders, their layouts, the tables the reports' script and the browser's worker as modules, so that every host and bundler can load them.
// Then compiles the library and bundles the command and the page.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { build } from "vite";
import { includes, reflect } from "./reflect.mjs";
import { withTexelAccess } from "./texels.mjs";

const read = (path) => readFileSync(path, "utf8");

function embed(name, type, value) {
  mkdirSync("src/generated", { recursive: true });
  writeFileSync(`src/generated/${name}.ts`, `export const ${name}: ${type} = ${JSON.stringify(value)};\n`);
}

// A shader is known by its file name alone, whatever its folder.
const shaderFiles = readdirSync("shaders", { recursive: true })
  .filter((file) => file.endsWith(".wgsl"))
  .sort();
const shaders = Object.fromEntries(shaderFiles.map((file) => [basename(file, ".wgsl"), read(`shaders/${file}`)]));
if (Object.keys(shaders).length !== shaderFiles.length) throw new Error("two shaders have the same file name");
for (const [name, source] of Object.entries(shaders))
  shaders[name] = withTexelAccess(
    source,
    includes(shaders, name)
      .map((file) => shaders[file])
      .join("\n"),
  );
const reflections = Object.keys(shaders).map((name) => {
  const files = includes(shaders, name);
  return [name, { files, ...reflect(files.map((file) => shaders[file]).join("\n")) }];
});
embed("shaders", "Record<string, string>", shaders);
embed(
  "reflections",
  'Record<string, import("../gpu/shader.js").Reflection & { files: string[] }>',
  Object.fromEntries(reflections),
);
embed("closureTables", 'import("../kinetic/closure.js").ClosureTables', JSON.parse(read("tables/closure.json")));
embed(
  "measurements",
  "Record<string, string>",
  Object.fromEntries(
    readdirSync("data")
      .filter((file) => file.endsWith(".csv"))
      .map((file) => [file, read(`data/${file}`)]),
  ),
);
embed("version", "string", JSON.parse(read("package.json")).version);

const common = { configFile: false, logLevel: "error" };
const [{ output }] = await build({
  ...common,
  build: { write: false, lib: { entry: "src/report/viewer.ts", formats: ["iife"], name: "viewer" } },
});
const credit = "/* Includes Observable Plot (ISC, Observable, Inc.) and D3 modules (ISC, Mike Bostock). */";
embed("reportAssets", "{ script: string; style: string }", {
  script: `${credit}\n${output[0].code}`,
  style: ["src/plots/plots.css", "src/report/report.css"].map(read).join("\n"),
});

const [worker] = await build({
  ...common,
  build: {
    write: false,
    lib: { entry: "src/hosts/browser/worker.ts", formats: ["es"] },
    rolldownOptions: { output: { codeSplitting: false } },
  },
});
embed("workerSource", "string", worker.output[0].code);

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });

// The command starts a quarter of a second sooner from a few files than from hundreds. Each module keeps its own address.
const COMMAND = "dist/src/cli";
const ownAddress = (code, id) => {
  const path = relative(COMMAND, id).replaceAll(sep, "/");
  return code.replaceAll("import.meta.url", `new URL("${path}", import.meta.url).href`);
};
await build({
  ...common,
  plugins: [{ name: "own-address", transform: ownAddress }],
  ssr: { noExternal: ["commander", "smol-toml", "zod"] },
  build: {
    ssr: `${COMMAND}/main.js`,
    outDir: COMMAND,
    emptyOutDir: false,
    license: { fileName: "licenses.txt" },
    rolldownOptions: { output: { chunkFileNames: "part-[name].js" } },
  },
});
chmodSync(`${COMMAND}/main.js`, 0o755);

await import("../dist/scripts/prebuild.js");

await build({
  ...common,
  root: "src/page",
  base: "./",
  worker: { format: "es" },
  build: {
    outDir: "../../dist/page",
    assetsDir: "",
    license: { fileName: "licenses.txt" },
    rolldownOptions: { input: ["src/page/index.html", "src/page/bench.html", "src/page/headless.html"] },
  },
});
