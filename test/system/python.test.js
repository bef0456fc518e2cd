import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, succeed } from "../support/command.js";
import { fileWith, readCsv, root, scratch } from "../support/data.js";
import { codeBlocks } from "../support/docs.js";
import { SMALL_EVENT } from "../support/events.js";
import { simulate } from "../support/gpu.js";

/** Debian's Python, which has Debian's h5py. */
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

test("the lines in the outputs page read the results with h5py and numpy", async () => {
  const { out, summary } = await run(SMALL_EVENT);
  const [code] = codeBlocks("docs/outputs.md", "python");
  const printed = (await succeed(PYTHON, ["-c", code], { cwd: out })).stdout.trim().split(/\s+/).map(Number);
  const [first] = readCsv(join(out, "history.csv"));
  expect(printed.slice(0, 3)).toEqual(
    [summary.final_time, 0.5, first.max_temperature].map((x) => expect.closeTo(x, 5)),
  );
  expect(printed[3]).toBeGreaterThan(0);
});

test.each([
  "dtype='>f8'",
  "dtype='>f4', chunks=(1, 2, 2)",
  "dtype='>i4'",
  "dtype='<f8', compression='gzip', shuffle=True, fletcher32=True",
])("fields that h5py writes with %s keep their values", async (options) => {
  const file = join(scratch(), "fields.h5");
  const write = `import h5py, numpy, sys
with h5py.File(sys.argv[1], "w") as f: f.create_dataset("energy_density", data=numpy.arange(1, 13).reshape(2, 2, 3), ${options})`;
  await succeed(PYTHON, ["-c", write, file]);
  const simulation = await simulate({ grid: { spacing: [1, 1, 1] }, initial: { type: "fields", file } });
  expect([...(await simulation.snapshot()).energyDensity]).toEqual(
    Array.from({ length: 12 }, (_, i) => expect.closeTo(i + 1, 4)),
  );
});

test("examples/off-diagonals.py draws its figure", async () => {
  const out = scratch();
  await succeed(process.execPath, [
    join(root, "examples/off-diagonals.mjs"),
    out,
    fileWith(`${SMALL_EVENT}[spectra]`, "small.toml"),
  ]);
  await succeed(PYTHON, [join(root, "examples/off-diagonals.py"), out, join(out, "figure.png")]);
  expect(statSync(join(out, "figure.png")).size).toBeGreaterThan(10_000);
});
