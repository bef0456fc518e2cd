import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ahydro, run, succeed } from "../support/command.js";
import { fileWith, readCsv, relative, scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";
import { expectSameResults } from "../support/results.js";

test("320^3 runs within 128 MiB a binding and writes its snapshot, and every plane of a boost-invariant event is the 2+1D one", async () => {
  const event =
    '[initial]\ntype = "glauber"\nimpact_parameter = 5.0\n[time]\nstart = 1.0\nend = 1.02\n[output]\nsnapshots = [1.02]\n[grid]\nspacing = [0.06, 0.06, 0.3]\n[freezeout]\ntemperature = 2.0\n';
  const flat = await run(event, "grid.cells=[320, 320, 1]");
  const solid = await run(event, "grid.cells=[320, 320, 320]", "initial.eta_plateau=100");
  const [a, b] = [flat, solid].map(({ out }) => readCsv(join(out, "history.csv")).at(-1));
  expect(a.step).toBe(b.step);
  for (const key of ["max_energy_density", "transverse_energy", "pl_over_pt"])
    expect(relative(a[key], b[key])).toBeLessThan(1e-5);
  expect(relative(b.energy, a.energy * 320 * 0.3)).toBeLessThan(1e-5);
  expect(statSync(join(solid.out, "fields.h5")).size).toBeGreaterThan(44 * 320 ** 3);
});

test("a disk that fills, at any point of a run, gives a clear error and spoils nothing", async () => {
  const event = `${SMALL_EVENT}checkpoint_seconds = 0\n[freezeout]\nformats = ["music"]\n`;
  const [{ out: unbroken }, config, disk] = [await run(event), fileWith(event), scratch()];
  await succeed("mount", ["-t", "tmpfs", "-o", "size=200k", "tmpfs", disk]);
  onTestFinished(() => succeed("umount", [disk]));
  const out = join(disk, "out");
  const errors = [];
  for (let [size, args] = [200, ["run", config, "--out", out]]; ; [size, args] = [size + 150, ["resume", out]]) {
    await succeed("mount", ["-o", `remount,size=${size}k`, disk]);
    const { status, stderr } = await ahydro(...args);
    if (status === 0) break;
    expect([status, stderr]).toEqual([3, expect.stringMatching(/cannot write .*no space left on device/i)]);
    errors.push(stderr);
  }
  expect(errors.join()).toMatch(/checkpoint-[\s\S]*surface\.h5/);
  expectSameResults(out, unbroken);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("</html>");
});
