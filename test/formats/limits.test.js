import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { launch, MAIN, start, until } from "../support/command.js";
import { fileWith, scratch } from "../support/data.js";

/** `ahydro check` with 200 MB of heap. Gives its result and its peak memory in MB. */
async function capped(file, more = "") {
  const report =
    'data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS / 1024))';
  const config = fileWith(`[initial]\ntype = "trento"\nfile = ${JSON.stringify(file)}\nspacing = 0.1\n${more}`);
  const result = await launch(
    process.execPath,
    ["--max-old-space-size=200", "--import", report, MAIN, "check", config],
    { timeout: 60_000, killSignal: "SIGKILL" },
  ).done;
  return { ...result, peak: Number(/peak (\S+)/.exec(result.stderr)?.[1]) };
}

const manyLines = fileWith(gzipSync(Buffer.alloc(100 * 2 ** 20, "0\n"), { level: 1 }), "column.dat.gz");

test.each([
  ["short lines", () => manyLines, /line \d+: .* neither a grid nor a list/],
  ["blank lines", () => fileWith(gzipSync(Buffer.alloc(100 * 2 ** 20, "\n"), { level: 1 })), /holds no numbers/],
  [
    "one line",
    () => fileWith(gzipSync(Buffer.alloc(100 * 2 ** 20, "0 "), { level: 1 })),
    /line 1: is longer than the limit/,
  ],
])("a small gzip of 100 MiB in %s is refused in little memory", async (_, file, message) => {
  const { status, stderr, peak } = await capped(file());
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(peak).toBeLessThan(400);
});

test("SIGTERM stops a run that is still reading, and leaves no lock", async () => {
  const out = scratch();
  const running = start([
    "run",
    fileWith(`[initial]\ntype = "trento"\nfile = ${JSON.stringify(manyLines)}`),
    "--out",
    out,
  ]);
  await until(() => existsSync(join(out, "run.json")), "the start");
  running.child.kill("SIGTERM");
  expect((await running.done).status).toBe(143);
  expect(readdirSync(out)).toEqual(["run.json"]);
});
