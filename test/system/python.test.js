import { join } from "node:path";
import { expect, test } from "vitest";
import { toCsv } from "../../src/formats/tables/csv.js";
import { MAIN, run, sets, succeed } from "../support/command.js";
import { fileWith, readCsv, readJson, relative, scratch } from "../support/data.js";
import { codeBlocks } from "../support/docs.js";
import { SMALL_EVENT, SMALL_STUDY } from "../support/events.js";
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

test("the lines in the analysis page give its correlator", async () => {
  const [[toml], [code]] = ["toml", "python"].map((language) => codeBlocks("docs/analysis.md", language));
  const out = scratch();
  const small = ["events=4", "centrality=[0, 100]"].map((own) => `ensemble.${own}`);
  const settings = sets(...small, "grid.spacing=[0.8, 0.8, 1]", "initial.impact_parameter=9");
  await succeed(process.execPath, [MAIN, "ensemble", fileWith(toml, "study.toml"), "--out", out, ...settings]);
  const { value } = readCsv(join(out, "observables.csv")).find(({ observable }) => observable === "v2_gap");
  expect(Number((await succeed(PYTHON, ["-c", code], { cwd: out })).stdout) / value).toBeCloseTo(1, 1);
});

test("numpy reads a scan, whose calibration finds the point that made the data", async () => {
  const folder = scratch();
  const config = fileWith(SMALL_STUDY);
  const ranges = fileWith("key,low,high\ninitial.normalization,40,80\nfreezeout.temperature,0.13,0.16");
  await succeed(process.execPath, [MAIN, "scan", config, ranges, "--points", "8", "--out", join(folder, "scan")]);
  const truth = sets("initial.normalization=63", "freezeout.temperature=0.14");
  await succeed(process.execPath, [MAIN, "ensemble", config, "--out", join(folder, "truth"), ...truth]);
  const rows = readCsv(join(folder, "truth/observables.csv"));
  const data = fileWith(toCsv(rows.map((row) => ({ ...row, error: 0.02 * Math.abs(row.value) }))));
  const read = `import numpy; print(len(numpy.genfromtxt("scan/scan.csv", delimiter=",", names=True, deletechars="")["v2_2_0_20"]))`;
  expect((await succeed(PYTHON, ["-c", read], { cwd: folder })).stdout.trim()).toBe("8");
  const out = join(folder, "posterior");
  const chosen = "dNch_deta,dN_dy_pion,dN_dy_kaon,dN_dy_proton";
  await succeed(process.execPath, [
    MAIN,
    "calibrate",
    join(folder, "scan"),
    data,
    "--observables",
    chosen,
    "--out",
    out,
  ]);
  const [normalization, temperature] = readJson(join(out, "summary.json")).parameters;
  expect(relative(normalization.median, 63)).toBeLessThan(0.05);
  expect(relative(temperature.median, 0.14)).toBeLessThan(0.05);
  await succeed(process.execPath, [MAIN, "check", join(out, "best.toml")]);
});

test("the XDMF file is XML whose every item is a dataset of the shape that it states", async () => {
  const { out } = await run(`${SMALL_EVENT}[output.evolution]\ninterval = 0.5\ndistribution = true`);
  const code = `import h5py, xml.etree.ElementTree as tree
items = [item for item in tree.parse("evolution.xdmf").iter("DataItem") if item.get("Format") == "HDF"]
for item in items:
    name, path = item.text.split(":")
    assert h5py.File(name)[path].shape == tuple(map(int, item.get("Dimensions").split())), path
print(len(items) / len(h5py.File("evolution.h5")["frames"]))`;
  expect(Number((await succeed(PYTHON, ["-c", code], { cwd: out })).stdout)).toBe(18);
});
