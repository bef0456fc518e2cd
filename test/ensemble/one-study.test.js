// A folder holds one study; and what would fail at the end is refused at the start.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { DiskStore } from "../../src/hosts/node/disk.js";
import { range } from "../../src/math/numerics.js";
import { ahydro, sets, start, until } from "../support/command.js";
import { fileWith, readCsv, readJson, scratch } from "../support/data.js";
import { writeNeos } from "../support/neos.js";

const EVENT =
  'initial = { type = "glauber", projectile = "O", target = "O", impact_parameter = 3 }\ngrid.spacing = [0.6, 0.6, 1]\nhadrons.count = 2000\n';
const study = fileWith(`${EVENT}ensemble = { events = 4, centrality = [0, 100], keep = "observables" }`, "study.toml");
const refused = (pattern) => ({ status: 2, stderr: expect.stringMatching(pattern) });
const said = (pattern) => ({ status: 0, stderr: expect.stringMatching(pattern) });

test("of two configurations that come to a folder at once, only one gets events in", async () => {
  const out = scratch();
  const shard = (events, value) =>
    ahydro(
      "ensemble",
      study,
      "--out",
      out,
      "--events",
      events,
      "--no-merge",
      ...sets(`initial.normalization=${value}`),
    );
  const results = await Promise.all([shard("0-1", 20), shard("2-3", 80)]);
  expect(results.find(({ status }) => status !== 0)).toMatchObject(refused(/different configuration/));
  expect(results.map(({ status }) => status).sort()).toEqual([0, 2]);
});

test("an event from another folder is merged if it has the same settings, with a note if from another release", async () => {
  const [out, same, other] = [scratch(), scratch(), scratch()];
  await ahydro("ensemble", study, "--out", out, "--events", "0-2");
  await ahydro("ensemble", study, "--out", same, "--events", "3");
  await ahydro("ensemble", study, "--out", other, "--events", "3", ...sets("initial.normalization=80"));
  const path = join(out, "events/3/summary.json");
  const bring = (from, changes) => {
    cpSync(join(from, "events/3"), dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify({ ...readJson(path), ...changes }));
    return ahydro("merge", out);
  };
  const earlier = { ahydro_version: "0.1.0", format_version: 2, fingerprint: undefined };
  expect(await bring(other)).toMatchObject(refused(/events.3: is an event of a different configuration/));
  expect(await bring(same)).toMatchObject({ status: 0, stderr: expect.not.stringContaining("releases") });
  expect(await bring(same, earlier)).toMatchObject(said(/different releases \(3 from .*, 1 from 0.1.0\)/));
  const { config } = readJson(path);
  expect(await bring(same, { ...earlier, config: { ...config, time: { step_scale: 0.5 } } })).toMatchObject({
    status: 2,
  });
});

test("input files that have changed are not mixed in, and further ones are taken", async () => {
  const config = fileWith(
    'initial = { type = "trento", file = "events", spacing = 0.6 }\nensemble.keep = "observables"',
  );
  const [folder, out] = [join(dirname(config), "events"), scratch()];
  const axis = range(12).map((i) => 0.6 * (i - 5.5));
  const write = (event, height) =>
    writeFileSync(
      join(folder, `${event}.dat`),
      axis.map((y) => axis.map((x) => height * Math.exp(-(x * x + y * y) / 1.5)).join(" ")).join("\n"),
    );
  mkdirSync(folder);
  write(0, 2);
  expect(await ahydro("ensemble", config, "--out", out)).toMatchObject({ status: 0 });
  write(1, 3);
  expect(await ahydro("ensemble", config, "--out", out)).toMatchObject(said(/1 of 2 events are already done/));
  write(0, 20);
  expect(await ahydro("ensemble", config, "--out", out)).toMatchObject(refused(/events 0 of other input/));
  expect(await ahydro("merge", out)).toMatchObject(said(/1 of 2 events ran from input files that have changed/));
  expect(await ahydro("ensemble", config, "--out", out, "--force")).toMatchObject({ status: 0 });
  const [first, second] = readCsv(join(out, "events.csv"));
  expect(first.initial_energy / second.initial_energy).toBeCloseTo(20 / 3, 3);
});

test("a file that all events share cannot change either", async () => {
  const [deposits, out] = [fileWith("1 0 0 0 2 1 0 0\n"), scratch()];
  const shard = (events) =>
    ahydro("ensemble", study, "--out", out, "--events", events, ...sets(`source.file=${deposits}`));
  await shard("0");
  writeFileSync(deposits, "1 0 0 0 3 1 0 0\n");
  expect(await shard("1")).toMatchObject(refused(/input.dat has changed/));
});

test("a run does not go on with another NEOS", async () => {
  const config = fileWith(
    'initial = { type = "bjorken", energy_density = 30 }\nmedium = { eos = "neos", file = "neos" }\ntime.step_scale = 0.02\noutput.checkpoint_seconds = 0',
  );
  const [folder, out] = [join(dirname(config), "neos"), join(scratch(), "out")];
  const write = (G) => {
    const quantities = { p: (E) => E / 3, t: (E) => ((E * 0.19733 ** 3) / (3 * G)) ** 0.25, mub: () => 0 };
    writeNeos(folder, quantities);
  };
  mkdirSync(folder);
  write(5);
  const running = start(["run", config, "--out", out]);
  await until(() => existsSync(out) && readdirSync(out).some((name) => name.endsWith(".bin")), "a checkpoint");
  running.child.kill("SIGTERM");
  await running.done;
  write(3);
  expect(await ahydro("resume", out)).toMatchObject(refused(/neos: has changed since the run began/));
});

test("finished events that lack the files now asked for are named; a comparison lasts as long as its numbers", async () => {
  const out = scratch();
  await ahydro("ensemble", study, "--out", out);
  await ahydro("compare", out, fileWith("observable,cent_low,cent_high,value,error\ndNch_deta,0,100,30,3\n"));
  const report = readFileSync(join(out, "report.html"), "utf8");
  await ahydro("ensemble", study, "--out", out);
  expect([existsSync(join(out, "comparison.csv")), readFileSync(join(out, "report.html"), "utf8") === report]).toEqual([
    true,
    true,
  ]);
  const more = await ahydro("ensemble", study, "--out", out, ...sets("ensemble.keep=all", "ensemble.events=5"));
  expect(more).toMatchObject(said(/events 0-3 lack their files.*--force[\s\S]*comparison with data is removed/));
  expect(await ahydro("hadrons", out, "--out", join(scratch(), "again"))).toMatchObject(
    refused(/events 0-3 have no surface.h5/),
  );
});

test("an event that another process holds has not failed", async () => {
  const out = scratch();
  await ahydro("ensemble", study, "--out", out, "--events", "0", "--no-merge");
  const held = new DiskStore(join(out, "events/1"));
  held.create();
  const result = await held.exclusively(() => ahydro("ensemble", study, "--out", out, "--no-merge"));
  expect(result).toMatchObject(said(/another process is still running 1 of 4 events: 1/));
  expect(result.stderr).not.toContain("fail");
});

test("a signal stops a batch of cascades between two of its turns, and its fluids are kept", async () => {
  const config = fileWith(
    `${EVENT.replace("2000", "150000\nhadrons.rescattering.step = 0.005")}ensemble = { events = 4, keep = "observables" }`,
  );
  const out = scratch();
  const running = start(["ensemble", config, "--out", out]);
  // These cascades have thousands of steps. If the signal had to wait for them, the test would time out.
  await new Promise((resolve) => setTimeout(resolve, 7000));
  running.child.kill("SIGTERM");
  expect((await running.done).status).toBe(143);
  for (const event of range(4)) expect(readdirSync(join(out, `events/${event}`)).join()).toContain("checkpoint");
}, 60_000);

test.each([
  ["run", EVENT, ["hadrons.samples=1000000000"], /hadrons.samples = 1000000000 would give/],
  ["run", EVENT, ["hadrons.rescattering={end=-5}"], /end = -5 is not after the start/],
  [
    "ensemble",
    'initial.type = "glauber"',
    ["ensemble.events_per_class=1000000", `ensemble.centrality=[${range(21)}]`],
    /makes 20000000 events/,
  ],
  [
    "ensemble",
    'initial = { type = "glauber", centrality_sample = 200 }',
    ["ensemble.events_per_class=1", "ensemble.centrality=[0, 50, 50.1]"],
    /class 50-50.1% holds/,
  ],
])("%s refuses before any fluid: %j %j", async (command, toml, assignments, pattern) => {
  const out = scratch();
  expect(await ahydro(command, fileWith(toml), "--out", out, ...sets(...assignments))).toMatchObject(refused(pattern));
  expect(readdirSync(out).filter((name) => /events|history|surface/.test(name))).toEqual([]);
});

test("a fluid whose hadrons are refused can be sampled again, and a cascade that ends early warns", async () => {
  const [out, again] = [scratch(), scratch()];
  const late = sets(
    "hadrons.rescattering={step=0.005, end=5000}",
    "grid.coordinates=cartesian",
    "grid.cells=[1, 1, 1]",
    "time.end=3",
    "freezeout.emit_corona=true",
    "freezeout.temperature=0.16",
  );
  const box = fileWith('initial = { type = "bjorken", temperature = 0.15 }\nhadrons.count = 500');
  expect(await ahydro("run", box, "--out", out, ...late)).toMatchObject(
    refused(/more than 20000 steps.*The fluid is kept/),
  );
  expect(await ahydro("hadrons", out, "--out", again, ...sets("hadrons.rescattering=false"))).toMatchObject({
    status: 0,
  });
  expect(readJson(join(again, "summary.json"))).toMatchObject({
    status: "finished",
    hadrons: { count: expect.any(Number) },
  });
  rmSync(again, { recursive: true });
  expect(await ahydro("run", fileWith(EVENT), "--out", again, ...sets("hadrons.rescattering={end=1}"))).toMatchObject(
    said(/before the last hadrons are emitted/),
  );
});

test("check takes what run takes, and a scan passes on its points' warnings", async () => {
  expect(await ahydro("check", fileWith(`${EVENT}ensemble.events_per_class = 2`))).toMatchObject(
    said(/`ahydro ensemble` would not/),
  );
  const scan = await ahydro(
    "scan",
    study,
    fileWith("medium.eta_over_s\n0.02\n3\n"),
    "--out",
    scratch(),
    ...sets("ensemble.events=1"),
  );
  expect(scan).toMatchObject(said(/1 of 2 points warn.*the opacity is low/));
});
