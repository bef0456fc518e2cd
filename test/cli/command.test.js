import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ahydro, run, sets, start } from "../support/command.js";
import { fileWith, hdf5With, readCsv, readHdf5, readJson, scratch, worst } from "../support/data.js";
import { SMALL_EVENT, SMALL_STUDY } from "../support/events.js";

const BJORKEN = '[initial]\ntype = "bjorken"\n[time]\nend = 1.0\n';

test("a run writes its files, and its snapshot starts another run that goes the same way", async () => {
  const { out, summary, stderr } = await run(SMALL_EVENT, "output.distribution=true", "output.snapshots=[0.5, 1.5, 2]");
  expect(readdirSync(out).sort()).toEqual([
    "fields.h5",
    "history.csv",
    "report.html",
    "resolved.toml",
    "summary.json",
    "surface.h5",
  ]);
  expect(stderr).toMatch(/adapter: \S+.* \((software|hardware)/);
  expect(stderr).toMatch(/total energy [\d.]+ GeV.*peak temperature [\d.]+ GeV, hot extent/);
  expect(summary).toMatchObject({
    format_version: 3,
    status: "finished",
    touched_boundary: false,
    safeguards: { non_finite_cells: 0, limited_hot_cells: 0 },
    surface: { closed: true },
  });
  const history = readCsv(join(out, "history.csv"));
  expect(history.map((row) => row.time)).toEqual(expect.arrayContaining([0.5, 1.5, 2]));
  expect(history.at(-1).time).toBeCloseTo(summary.final_time, 8);
  expect(history.at(-1).max_temperature).toBeLessThan(0.15);

  const fields = readHdf5(join(out, "fields.h5"));
  const [nx, ny] = summary.config.grid.cells;
  expect(fields["grid/x"][0]).toBeCloseTo((0.5 - nx / 2) * 0.25, 12);
  expect([0, 1, 2].map((n) => fields[`snapshots/${n}@time`])).toEqual([0.5, 1.5, 2]);
  expect(
    ["energy_density", "temperature", "velocity", "pressure", "lambda", "kappa"].map(
      (name) => fields[`snapshots/1/${name}`].shape,
    ),
  ).toEqual([[], [], [3], [6], [], [6]].map((c) => [...c, 1, ny, nx]));
  expect(worst(fields["snapshots/0/lambda"], fields["snapshots/0/temperature"])).toBeLessThan(1e-3);

  const again = await run(
    `[initial]\ntype = "fields"\nsnapshot = 1\n[time]\nend = 2.0\n[output]\nsnapshots = [2.0]`,
    `initial.file=${join(out, "fields.h5")}`,
  );
  expect(
    worst(readHdf5(join(again.out, "fields.h5"))["snapshots/0/energy_density"], fields["snapshots/2/energy_density"]),
  ).toBeLessThan(1e-5);
  const repeated = await run(readFileSync(join(out, "resolved.toml")));
  expect(readFileSync(join(repeated.out, "history.csv"), "utf8")).toBe(readFileSync(join(out, "history.csv"), "utf8"));
});

test("results are replaced only with --force, and only after the input has proved good", async () => {
  const { out } = await run(BJORKEN, "medium.eta_over_s=inf");
  writeFileSync(join(out, "notes.txt"), "mine");
  const again = (...more) => ahydro("run", fileWith(BJORKEN), "--out", out, ...more);
  expect(await again()).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect((await again("--force", ...sets("initial.type=trento", "initial.file=absent.dat"))).status).toBe(2);
  expect((await again("--force", ...sets("initial.type=fields", `initial.file=${out}/fields.h5`))).stderr).toMatch(
    /would overwrite it/,
  );
  expect(readJson(join(out, "summary.json")).config.medium.eta_over_s).toBe("inf");
  expect((await again("--force")).status).toBe(0);
  expect([
    readJson(join(out, "summary.json")).config.medium.eta_over_s,
    readFileSync(join(out, "notes.txt"), "utf8"),
  ]).toEqual([0.2, "mine"]);
});

test.each([
  ["[initial\n", [], /run.toml, line 1/],
  [`${BJORKEN}[medium]\neta_over_z = 1`, [], /unknown key medium.eta_over_z; did you mean medium.eta_over_s\?/],
  [`${BJORKEN}[grid]\neos = "hotqcd"`, [], /did you mean medium.eos\?/],
  [BJORKEN, sets("grid.cells=[0, 1, 1]"), /grid.cells\[0\] = 0/],
  [BJORKEN, sets("medium.eta_over_s=-1"), /medium.eta_over_s = -1/],
  [BJORKEN, sets("output.snapshots=[7]"), /output.snapshots has 7, outside the run/],
  [BJORKEN, sets("medium.eos=massive"), /needs medium.mass/],
  [BJORKEN, sets("grid.cells=[5000, 5000, 5000]"), /GiB of device memory/],
  [BJORKEN, ["--set", "nonsense"], /expected section.key=value/],
  [BJORKEN, ["--adapter", "abacus"], /no adapter matches "abacus"/],
  [BJORKEN, ["--frobnicate"], /unknown option/],
  ["", [], /initial is missing/],
])("bad input gives status 2 and leaves nothing: %j %j", async (toml, args, message) => {
  const out = join(scratch(), "out");
  expect(await ahydro("run", fileWith(toml, "run.toml"), "--out", out, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(out)).toBe(false);
});

test("a non-finite cell gives status 3, its place and time, and the results so far", async () => {
  const file = hdf5With({ energy_density: { data: Float32Array.of(1, 1, 1e37, 1e37), shape: [1, 1, 4] } });
  const out = scratch();
  const result = await ahydro(
    "run",
    fileWith(BJORKEN),
    "--out",
    out,
    ...sets("initial.type=fields", `initial.file=${file}`, "grid.spacing=[0.01, 1, 1]", "output.snapshots=[0.5]"),
  );
  expect(result).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/non-finite value appeared at x = .* at time 0.504/),
  });
  expect(readJson(join(out, "summary.json"))).toMatchObject({ status: "failed", steps: 0 });
  expect(readHdf5(join(out, "fields.h5"))["snapshots/0/energy_density"]).toHaveLength(4);
});

test("hot matter at the boundary is loud; an event with nothing hot finishes", async () => {
  const small = await run(SMALL_EVENT, "grid.cells=[12, 12, 1]");
  expect([small.summary.touched_boundary, small.stderr]).toEqual([
    true,
    expect.stringContaining("HOT MATTER REACHED THE EDGE"),
  ]);
  const { summary } = await run(`${SMALL_EVENT}[spectra]`, "initial.impact_parameter=25");
  expect(summary).toMatchObject({
    status: "finished",
    steps: 0,
    surface: { elements: 0 },
    spectra: { pion: { dn_dy: 0, v2: 0 } },
  });
});

test("init writes a configuration once, and --adapter picks the last that devices lists", async () => {
  const cwd = scratch();
  expect((await start(["init"], { cwd }).done).status).toBe(0);
  expect((await start(["init"], { cwd }).done).status).toBe(2);
  const name = [...(await ahydro("devices")).stdout.matchAll(/^\| (.*?) +\| (software|hardware)/gm)].at(-1)[1];
  if (process.platform === "linux" && process.arch === "x64") expect(name).toBe("swiftshader");
  const result = await start(
    [
      "run",
      "ahydro.toml",
      "--out",
      "out",
      "--adapter",
      name,
      ...sets("time.end=0.6", "output.snapshots=[]", "grid.spacing=[0.4, 0.4, 1]"),
    ],
    { cwd },
  ).done;
  expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining(`adapter: ${name} (`) });
  expect(result.stderr.split("ten times faster")).toHaveLength(name === "swiftshader" ? 2 : 1);
});

test("a study's file runs one event at a chosen impact parameter, but no ensemble of classes", async () => {
  const study = `${SMALL_STUDY}[time]\nend = 1\n`;
  expect((await run(study, "initial.impact_parameter=2")).summary.status).toBe("finished");
  const args = ["ensemble", fileWith(study), "--out", scratch(), ...sets("initial.impact_parameter=2")];
  expect(await ahydro(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining("events_per_class") });
});
