// A user's own analysis, and studies that keep only sums.

import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range, sum } from "../../src/math/numerics.js";
import { ahydro, MAIN, sets, start, succeed, until } from "../support/command.js";
import { fileWith, readCsv, readHdf5, relative, scratch } from "../support/data.js";
import { SMALL_STUDY } from "../support/events.js";

const STUDY = `
grid.spacing = [0.7, 0.7, 1]
initial = { type = "glauber", projectile = "O", target = "O", nucleon_width = 0.8 }
ensemble = { events = 24, centrality = [[0, 25], [50, 75]], keep = "sums", estimator = "V0A" }
[hadrons]
samples = 50
selections.V0A = { eta = [2.8, 5.1] }
correlators.forward_pt = [["V0A", 0, 1]]
correlators.gap = [["V0A", 2], ["charged", -2]]
`;
const config = fileWith(STUDY, "study.toml");
const TABLES = ["events.csv", "observables.csv", "differential.csv", "events.h5"];
const tablesOf = (folder) => TABLES.map((name) => readFileSync(join(folder, name), "latin1"));
const logsOf = (out) =>
  existsSync(join(out, "sums/0")) ? readdirSync(join(out, "sums/0")).map((name) => join(out, "sums/0", name)) : [];
const ensemble = (out, ...more) => succeed(process.execPath, [MAIN, "ensemble", config, "--out", out, ...more]);
const study = scratch();
await ensemble(study);

test("a class is cut by the estimator's multiplicity, and its correlator is the mean over the hadrons of events.h5", () => {
  const file = readHdf5(join(study, "events.h5"));
  const sums = file["selections/V0A"];
  expect([sums.shape, [...file.event], file.samples[0]]).toEqual([[24, 3, 9, 2], range(24), 50]);
  const counts = file["multiplicity/V0A"];
  const central = range(24)
    .sort((a, b) => counts[b] - counts[a] || a - b)
    .slice(0, 6);
  const rows = readCsv(join(study, "observables.csv")).filter(({ observable }) => observable === "forward_pt");
  expect(rows.map(({ cent_low, cent_high, events }) => [cent_low, cent_high, events])).toEqual([
    [0, 25, 6],
    [50, 75, 6],
  ]);
  expect(
    relative(rows[0].value, sum(central.map((n) => sums[54 * n + 18])) / sum(central.map((n) => sums[54 * n]))),
  ).toBeLessThan(1e-8);
  const place = file["covariance/0-25@observables"].indexOf("forward_pt");
  const covariance = file["covariance/0-25"];
  expect(relative(covariance[place * (covariance.shape[0] + 1)], rows[0].error ** 2)).toBeLessThan(1e-8);
  expect([readdirSync(join(study, "events")), logsOf(study).length]).toEqual([[], 1]);
});

test("what is kept changes no table", async () => {
  const out = scratch();
  await ensemble(out, "--events", "0-9", ...sets("ensemble.keep=observables"));
  await ensemble(out);
  expect(tablesOf(out)).toEqual(tablesOf(study));
});

test("a study survives kill -9, a torn entry and rival jobs; --force redoes only what it is asked to", async () => {
  const out = scratch();
  const running = start(["ensemble", config, "--out", out, "--batch", "2"]);
  await until(() => logsOf(out).some((path) => statSync(path).size > 30_000), "some events");
  running.child.kill("SIGKILL");
  await running.done;
  const [log] = logsOf(out);
  truncateSync(log, statSync(log).size - 100);
  appendFileSync(log, new Uint8Array(4096));
  await Promise.all(range(3).map(() => ensemble(out, "--no-merge", "--batch", "3")));
  expect((await ensemble(out)).stderr).toContain("24 of 24 events are already done");
  expect((await ensemble(out, "--force", "--events", "1-2")).stderr).toContain("[2/2]");
  expect(tablesOf(out)).toEqual(tablesOf(study));
  const other = await ahydro("ensemble", config, "--out", out, ...sets("medium.eta_over_s=0.1"));
  expect(other).toMatchObject({ status: 2, stderr: expect.stringContaining("a different configuration") });
});

test("stored events give new classes, in which a wide class's events weigh more", async () => {
  const out = scratch();
  await succeed(process.execPath, [MAIN, "ensemble", fileWith(SMALL_STUDY, "study.toml"), "--out", out]);
  const { stderr } = await succeed(process.execPath, [MAIN, "merge", out, "--centrality", "0,60,70"]);
  const events = readCsv(join(out, "events.csv"));
  const expected = sum(events.map(({ centrality, dNch_deta }) => (centrality < 20 ? 20 : 40) * dNch_deta)) / (4 * 60);
  expect(relative(readCsv(join(out, "observables.csv"))[0].value, expected)).toBeLessThan(1e-8);
  expect(stderr).toContain("do not cover all of the class 60-70%");
  expect((await ahydro("merge", out, "--centrality", "5,0")).status).toBe(2);
});

test.each([
  ['hadrons.correlators.bad=[["V0C", 2]]', /names the selection "V0C"; there are only charged, V0A/],
  ['hadrons.correlators.rho_2=[["V0A", 2]]', /choose another name/],
  ['hadrons.correlators.bad=[["V0A", 9]]', /harmonic/],
  ["hadrons.selections.V0A.species=pionn", /species has "pionn"/],
  ["hadrons.selections.V0A.pt=[200, 3000]", /not MeV/],
  ["hadrons.selections.V0A.rapidity=[0, 1]", /only one of eta and rapidity/],
  ["hadrons.selections.V0A.etta=[0, 1]", /did you mean hadrons.selections.V0A.eta/],
  ["ensemble.estimator=V0M", /names the selection "V0M"/],
  ["ensemble.centrality=[[0, 10], [5, 20]]", /overlap/],
])("%s is refused", async (assignment, message) => {
  expect(await ahydro("check", config, "--set", assignment)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
