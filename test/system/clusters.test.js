// What clusters do to a program: an old C library, and a limit on its address space.

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { launch, MAIN, sets, until } from "../support/command.js";
import { fileWith, readHdf5, readJson, root, scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";

/** A copy of the package whose Dawn asks for a C library that does not exist. */
function withBrokenDawn(leftOut = []) {
  const top = scratch();
  for (const name of ["dist", "package.json"]) cpSync(join(root, name), join(top, name), { recursive: true });
  mkdirSync(join(top, "node_modules"));
  for (const name of readdirSync(join(root, "node_modules")).filter((one) => !["webgpu", ...leftOut].includes(one)))
    symlinkSync(join(root, "node_modules", name), join(top, "node_modules", name));
  const addon = `node_modules/webgpu/dist/${process.platform}-${process.arch}/dawn.node`;
  mkdirSync(dirname(join(top, addon)), { recursive: true });
  for (const name of ["index.js", "package.json"])
    cpSync(join(root, "node_modules/webgpu", name), join(top, "node_modules/webgpu", name));
  writeFileSync(
    join(top, addon),
    readFileSync(join(root, addon), "latin1").replaceAll("GLIBC_2.34", "GLIBC_9.99"),
    "latin1",
  );
  const main = join(top, "dist/src/cli/main.js");
  return (...args) => launch(process.execPath, [main, ...args], { env: { ...process.env, PATH: "/usr/bin:/bin" } });
}

const SLOW_EVENT = `${SMALL_EVENT}checkpoint_seconds = 0\n[time]\nstep_scale = 0.2\n`;

test.each([
  ["in the same process", []],
  ["as a child, without koffi", ["koffi"]],
])("where Dawn cannot load, the command goes on under Deno %s, with its signals and statuses", async (_, leftOut) => {
  const command = withBrokenDawn(leftOut);
  const out = scratch();
  const running = command("run", fileWith(SLOW_EVENT), "--out", out);
  await until(() => readdirSync(out).some((name) => /^checkpoint.*bin$/.test(name)), "a checkpoint");
  running.child.kill("SIGUSR1");
  running.child.kill("SIGTERM");
  const stopped = await running.done;
  expect(stopped.status, stopped.stderr).toBe(143);
  expect(stopped.stderr.split("\n")[0]).toMatch(/^note: Dawn.* needs GLIBC_9.99.*going on under Deno$/);
  expect((await command("resume", out).done).status).toBe(0);
  expect(readJson(join(out, "summary.json")).status).toBe("finished");
  expect((await command("run", fileWith("[initial"), "--out", scratch()).done).status).toBe(2);
  const { stdout } = await command(
    "ensemble",
    fileWith(SMALL_EVENT),
    "--out",
    scratch(),
    "--events",
    "0-1",
    "--slurm",
    "--dry-run",
  ).done;
  expect(stdout).toContain(`'${process.execPath}'`);
});

test("with no Deno either, it names the cause and the remedy", async () => {
  const result = await withBrokenDawn(["deno", "@deno"])("run", fileWith(SMALL_EVENT), "--out", scratch()).done;
  expect(result).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/^error: .*GLIBC_9.99.*npm install deno\n$/),
  });
});

const limitedTo = (gigabytes, ...args) =>
  launch("bash", ["-c", `ulimit -v ${gigabytes * 1e6}; exec "$@"`, "bash", process.execPath, MAIN, ...args]).done;

test.each([8, 4])("a run with hadrons finishes under ulimit -v of %i GB", async (gigabytes) => {
  const out = scratch();
  const { status, stderr } = await limitedTo(
    gigabytes,
    "run",
    fileWith(`${SMALL_EVENT}[hadrons]\nformats = ["hdf5"]`),
    "--out",
    out,
  );
  expect(status, stderr).toBe(0);
  expect(readHdf5(join(out, "hadrons.h5")).id.length).toBeGreaterThan(5e4);
});

test.each([
  [1.5, [], /ulimit -v.* is too low/],
  [4, sets("grid.cells=[300, 300, 300]"), /needs 3.9 GiB of device memory/],
])("under %d GB %j it refuses before it evolves", async (gigabytes, more, message) => {
  const out = join(scratch(), "out");
  expect(await limitedTo(gigabytes, "run", fileWith(SMALL_EVENT), "--out", out, ...more)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(out)).toBe(false);
});
