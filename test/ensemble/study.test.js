import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkConfig, parseToml } from "../../src/config/parse.js";
import { SYSTEMS, systemFile } from "../../src/config/systems.js";
import { readMeasurements } from "../../src/formats/measurements/measurements.js";
import { range, sum } from "../../src/math/numerics.js";
import { inspect } from "../../src/run/inspect.js";
import { ahydro, MAIN, sets, succeed } from "../support/command.js";
import { fileWith, readCsv, readHdf5, readJson, relative, root, scratch } from "../support/data.js";
import { SMALL_STUDY } from "../support/events.js";

const config = fileWith(SMALL_STUDY, "study.toml");
const text = (folder, name) => readFileSync(join(folder, name), "utf8");
const study = scratch();
const { stderr } = await succeed(process.execPath, [MAIN, "ensemble", config, "--out", study]);

test("classes are filled evenly by percentile, in small files, whatever the sharding; low opacity warns once", async () => {
  const rows = readCsv(join(study, "events.csv"));
  expect(rows.map(({ centrality }) => Number(centrality >= 20) + Number(centrality >= 60))).toEqual([
    0, 1, 0, 1, 0, 1, 0, 1,
  ]);
  const byEntropy = rows.toSorted((a, b) => b.initial_entropy - a.initial_entropy);
  expect(byEntropy).toEqual(rows.toSorted((a, b) => a.centrality - b.centrality));
  expect(readdirSync(join(study, "events/0"))).toEqual(["summary.json"]);
  expect(statSync(join(study, "events/0/summary.json")).size).toBeLessThan(30_000);
  expect(rows.every(({ opacity }) => opacity > 0.5 && opacity < 3)).toBe(true);
  expect(stderr.match(/warning.*opacity/g)).toHaveLength(1);

  const sharded = scratch();
  for (const events of ["5-7", "0-4"]) await ahydro("ensemble", config, "--out", sharded, "--events", events);
  for (const name of ["events.csv", "observables.csv", "differential.csv"])
    expect(text(sharded, name)).toBe(text(study, name));
});

test("compare combines classes, gives chi^2 and the rms, and says what it left out", async () => {
  const [central, outer] = readCsv(join(study, "observables.csv")).filter(
    ({ observable }) => observable === "dNch_deta",
  );
  const combined = (central.value + 2 * outer.value) / 3;
  const data = fileWith(
    `# made up\nobservable,cent_low,cent_high,value,error\ndNch_deta,0,20,${central.value / 1.1},5\ndNch_deta,0,60,${combined},1\ndNch_deta,0,5,100,1\n<b>R_out,0,20,5,1\n`,
  );
  const found = JSON.parse((await ahydro("compare", study, data, "--json")).stdout);
  expect(found.total.points).toBe(2);
  expect(found.total.rms).toBeCloseTo(0.1 / Math.SQRT2, 5);
  expect(found.total.chi2).toBeCloseTo((central.value / 11) ** 2 / (25 + central.error ** 2), 4);
  expect(found.not_compared).toMatchObject([
    { line: 5, reason: expect.stringContaining("narrower") },
    { line: 6, reason: "the ensemble has no <b>R_out" },
  ]);
  expect(text(study, "report.html").includes("Comparison with data")).toBe(true);

  const hepData = fileWith(
    `#: table_doi: 10.0/t1\nCentrality [%],Centrality [%] LOW,Centrality [%] HIGH,dN/deta,stat +,stat -,sys +,sys -\n10,0,20,100,3,-3,4%,-4%\n`,
  );
  expect((await ahydro("compare", study, hepData)).stderr).toMatch(/--observable/);
  const { points } = JSON.parse(
    (await ahydro("compare", study, hepData, "--observable", "dNch_deta", "--json")).stdout,
  );
  expect(points).toMatchObject([{ data: 100, data_error: 5, model: central.value, credit: "HEPData, doi:10.0/t1" }]);
});

test("a scan runs each row with the same seeds, and goes on when rows are added", async () => {
  const out = scratch();
  const scan = (rows) =>
    ahydro("scan", config, fileWith(`medium.eta_over_s,initial.normalization\n${rows}`), "--out", out);
  expect((await scan("0.2,55")).status).toBe(0);
  expect(text(join(out, "points/0"), "observables.csv")).toBe(text(study, "observables.csv"));
  expect(await scan("0.2,55\n0.2,70")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("8 of 8 events are already done"),
  });
  const [first, second] = readCsv(join(out, "scan.csv"));
  expect(relative(second.dNch_deta_0_20 / first.dNch_deta_0_20, 70 / 55)).toBeLessThan(0.1);
  expect((await scan("0.3,55")).stderr).toMatch(/another design/);
  expect((await scan("0.2,55\n0.2,70\n-1,55")).stderr).toMatch(/line 4: medium.eta_over_s = -1/);
});

test("a scan takes two systems and tied keys, in shards; keeps curves; and is refined where a posterior lies", async () => {
  const out = scratch();
  const small = SMALL_STUDY.replace("0.4, 0.4", "0.8, 0.8").replace("events_per_class = 4", "events_per_class = 1");
  const systems = [fileWith(small, "low.toml"), fileWith(small, "high.toml")];
  const tied = "initial.projectile_shape.beta2=initial.target_shape.beta2";
  const header = `${tied},low/initial.normalization,high/initial.normalization`;
  const scan = (rows, ...flags) => ahydro("scan", ...systems, fileWith(`${header}\n${rows}`), "--out", out, ...flags);
  const design = "0.1,40,80\n0.3,45,85";
  expect(await scan(design, "--shard", "2/2", "--curves", "invariant_yield_pion")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("the points 0 are left to the other shards"),
  });
  expect((await scan(design, "--shard", "1/2")).status).toBe(0);
  for (const _ of range(2)) expect((await scan("0.2,41,81\n0.2,42,82", "--refine", "1")).status).toBe(0);

  const { initial } = readJson(join(out, "high/points/1/summary.json")).config;
  expect([initial.projectile_shape, initial.target_shape, initial.normalization]).toEqual([
    { beta2: 0.3 },
    { beta2: 0.3 },
    85,
  ]);
  const rows = readCsv(join(out, "low/scan.csv"));
  expect(rows.map((row) => [row[tied], row["low/initial.normalization"], row["high/initial.normalization"]])).toEqual([
    [0.1, 40, undefined],
    [0.3, 45, undefined],
    [0.2, 41, undefined],
  ]);
  const curve = readCsv(join(out, "low/points/2/differential.csv")).filter(
    ({ observable }) => observable === "invariant_yield_pion",
  );
  expect(
    relative(rows[2][`invariant_yield_pion_0_20_at_pT_${curve[3].x}`.replace(".", "p")], curve[3].value),
  ).toBeLessThan(1e-6);
  expect((await ahydro("scan", systems[0], fileWith(`${header}\n${design}`), "--out", scratch())).stderr).toMatch(
    /high\/initial.normalization is for none of the configurations/,
  );
});

test("a half-done ensemble of format version 1 finishes, and gets hadrons", async () => {
  const out = scratch();
  cpSync(join(root, "test/stored/version-1-ensemble"), out, { recursive: true });
  const finished = await ahydro("ensemble", join(out, "study.toml"), "--out", out);
  expect(finished.status, finished.stderr).toBe(0);
  expect(finished.stderr).toMatch(
    /1 of 3 events are already done.*resuming .*events.1 from its checkpoint.*first release's spectra/s,
  );
  const again = scratch();
  expect((await ahydro("hadrons", out, "--out", again)).status).toBe(0);
  for (const event of range(3)) {
    const { hadrons } = readJson(join(again, `events/${event}/summary.json`));
    expect(Math.abs(hadrons.energy_ratio - hadrons.negative_flux_fraction - 1)).toBeLessThan(0.02);
  }
  expect(readCsv(join(again, "observables.csv"))[0]).toMatchObject({ observable: "dNch_deta", events: 3 });
});

test.each([2, 3])("a half-done ensemble of format version %i finishes, with its snapshots", async (version) => {
  const out = scratch();
  cpSync(join(root, `test/stored/version-${version}-ensemble`), out, { recursive: true });
  const finished = await ahydro("ensemble", join(out, "study.toml"), "--out", out);
  expect(finished.status, finished.stderr).toBe(0);
  expect(finished.stderr).toMatch(/1 of 3 events are already done.*resuming .*events.1 from its checkpoint/s);
  expect(readCsv(join(out, "observables.csv"))[0]).toMatchObject({ observable: "dNch_deta", events: 3 });
  // The snapshot was taken before the checkpoint, 0.02 fm after the start.
  const energy = readHdf5(join(out, "events/1/fields.h5"))["snapshots/0/energy_density"];
  const { initial } = readJson(join(out, "events/1/summary.json"));
  expect(relative(0.52 * 0.8 ** 2 * sum([...energy]), initial.energy)).toBeLessThan(0.02);
});

test.each(Object.keys(SYSTEMS))("the system %s is written out whole, and passes the checks", async (name) => {
  const written = parseToml(systemFile(name), name);
  const { warnings } = await inspect({
    config: checkConfig(
      { ...written, initial: { ...written.initial, centrality_sample: 400, centrality: [0, 20] } },
      name,
      ".",
    ),
    source: name,
  });
  expect(warnings).toEqual([]);
  expect([written.hadrons.widths, written.safeguards.least_pressure, written.medium.off_diagonals]).not.toContain(
    undefined,
  );
});

test("no result depends on the batch, with rescattering and femtoscopy too", async () => {
  const settings = sets(
    "hadrons.samples=12",
    "hadrons.rescattering={step=0.5}",
    "hadrons.femtoscopy=true",
    "ensemble.events_per_class=2",
  );
  const [alone, together] = [scratch(), scratch()];
  for (const [out, batch] of [
    [alone, "1"],
    [together, "3"],
  ])
    await succeed(process.execPath, [MAIN, "ensemble", config, "--out", out, "--batch", batch, ...settings]);
  for (const event of range(4))
    expect(text(together, `events/${event}/summary.json`)).toBe(text(alone, `events/${event}/summary.json`));
});

test("a system's name stands for its measurements, and the report says which collision it shows", async () => {
  const { stdout } = await succeed(process.execPath, [MAIN, "compare", study, "OO5360", "--json"]);
  const { points, total } = JSON.parse(stdout);
  expect(points.map(({ observable }) => observable)).toContain("dNch_deta");
  expect(total.data_chi2_per_point).toBeGreaterThan(total.chi2_per_point);
  expect(text(study, "report.html")).toContain("<h1>O+O");
  expect((await ahydro("compare", study, "UU193")).stderr).toContain("no measurements of this system");
  for (const name of readdirSync(join(root, "data")).filter((one) => one.endsWith(".csv")))
    expect((await readMeasurements(join(root, "data", name))).every(({ credit }) => /arXiv/.test(credit))).toBe(true);
});

test("several adapters share an ensemble's events, and `all` takes what there is", async () => {
  const config = fileWith(SMALL_STUDY, "study.toml");
  const [shared, single] = [scratch(), scratch()];
  const both = await ahydro("ensemble", config, "--out", shared, "--adapter", "software,llvmpipe", "--memory", "1G");
  expect(both.status, both.stderr).toBe(0);
  expect(both.stderr).toMatch(/^software: adapter/m);
  expect(both.stderr).toMatch(/^llvmpipe: adapter/m);
  expect(both.stderr).not.toContain("failed");
  expect((await ahydro("ensemble", config, "--out", single, "--adapter", "all")).status).toBe(0);
  expect(readCsv(join(shared, "observables.csv"))).toEqual(readCsv(join(single, "observables.csv")));
  expect(await ahydro("run", config, "--out", scratch(), "--memory", "100K")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("of device memory"),
  });
});
