import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { percentiles } from "../../src/ensemble/centrality.js";
import { CentralityClass } from "../../src/ensemble/classes.js";
import { recordOf } from "../../src/ensemble/event-record.js";
import { formatEvents, parseEvents } from "../../src/ensemble/ranges.js";
import { range } from "../../src/math/numerics.js";
import { ahydro, sets, succeed } from "../support/command.js";
import { fileWith, readCsv, readJson, scratch } from "../support/data.js";
import { lumps } from "../support/events.js";

const config = fileWith(
  '[ensemble]\nevents = 5\ncentrality = [0, 40, 100]\n[grid]\nspacing = [0.5, 0.5, 1]\n[initial]\ntype = "glauber"\nprojectile = "O"\ntarget = "O"\n[spectra]\nspecies = ["pion"]',
  "study.toml",
);
const ensemble = (out, ...more) => ahydro("ensemble", config, "--out", out, ...more);
const text = (folder, name) => readFileSync(join(folder, name), "utf8");

test("results do not depend on order or sharding; what is missing is said, and only that is run", async () => {
  const [whole, sharded] = [scratch(), scratch()];
  expect((await ensemble(whole)).status).toBe(0);
  expect(
    (await Promise.all([ensemble(sharded, "--events", "3-9"), ensemble(sharded, "--events", "1")])).map(
      (r) => r.status,
    ),
  ).toEqual([0, 0]);
  expect(await ahydro("merge", sharded)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("2 of 5 events are missing, which biases the centrality classes: 0,2"),
  });
  expect(readCsv(join(sharded, "events.csv")).map((row) => row.status)).toEqual([
    "missing",
    "finished",
    "missing",
    "finished",
    "finished",
  ]);
  expect(text(sharded, "report.html")).toContain("events are missing");

  const written = statSync(join(sharded, "events/3/summary.json")).mtimeMs;
  expect((await ensemble(sharded)).stderr).toContain("3 of 5 events are already done");
  expect(statSync(join(sharded, "events/3/summary.json")).mtimeMs).toBe(written);
  for (const name of ["events.csv", "centrality.csv"]) expect(text(sharded, name)).toBe(text(whole, name));
  const rows = readCsv(join(whole, "events.csv"));
  expect(new Set(rows.map((row) => row.impact_parameter)).size).toBe(5);
  expect(rows[2].pion_v2).toBeCloseTo(readJson(join(whole, "events/2/summary.json")).spectra.pion.v2, 8);
  expect(await ensemble(whole, ...sets("medium.eta_over_s=0.1"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("different configuration"),
  });
});

test("a failed event is recorded and stops no other; an empty one has its row; a mended one is run again", async () => {
  const [folder, out] = [scratch(), scratch()];
  const event = (scale) =>
    range(24)
      .map((j) =>
        range(24)
          .map((i) => scale * lumps(0.3 * (i - 11.5), 0.3 * (j - 11.5)).E)
          .join(" "),
      )
      .join("\n");
  for (const [n, content] of [event(0.5), event(0.5).replace("0", "=oops"), event(0)].entries())
    writeFileSync(join(folder, `${n}.dat`), content);
  const trento = fileWith(`[initial]\ntype = "trento"\nspacing = 0.3\nfile = ${JSON.stringify(folder)}\n[spectra]`);
  expect((await ahydro("ensemble", trento, "--out", out)).status).toBe(3);
  expect(readCsv(join(out, "events.csv"))).toMatchObject([
    { status: "finished" },
    { status: "failed", error: expect.stringContaining("1.dat, line 1") },
    { status: "finished", steps: 0, pion_dn_dy: 0 },
  ]);
  writeFileSync(join(folder, "1.dat"), event(0.3));
  expect((await ahydro("ensemble", trento, "--out", out)).status).toBe(0);
  expect(readJson(join(out, "summary.json"))).toMatchObject({ status: "finished", finished: 3, failed: 0 });
});

test("centrality classes: means, v_n{2} and their errors", () => {
  const rowOf = (events) => {
    const own = new CentralityClass([0, 50], { spectra: { species: ["x"] } });
    for (const [dn_dy, v2] of events) own.add(recordOf({ initial: {}, spectra: { x: { dn_dy, v2 } } }), 1);
    return own.thermalRows()[0];
  };
  expect(
    rowOf([
      [10, 0.2],
      [14, 0.21],
    ]),
  ).toMatchObject({
    events: 2,
    dn_dy: 12,
    dn_dy_error: expect.closeTo(2, 8),
    v2: expect.closeTo(Math.sqrt(0.04205), 12),
    v2_error: expect.closeTo(0.00205 / (2 * Math.sqrt(0.04205)), 4),
  });
  expect(
    rowOf([
      [0, 0],
      [4, 0.2],
    ]),
  ).toMatchObject({ events: 2, dn_dy: 2, v2: expect.closeTo(0.2, 12), v2_error: undefined });
  expect([
    ...percentiles(
      new Map([
        [0, 9],
        [1, 1],
        [2, 8],
        [3, 2],
      ]),
    ),
  ]).toEqual([
    [0, 12.5],
    [2, 37.5],
    [3, 62.5],
    [1, 87.5],
  ]);
});

test("event ranges", () => {
  expect(formatEvents(parseEvents("7,2-4,5,9-9"))).toBe("2-5,7,9");
  for (const bad of ["5-2", "a", "-1", ""]) expect(() => parseEvents(bad)).toThrow(/expected A-B/);
});

test("--dry-run prints scripts in which names stay text, within the array limit", async () => {
  const cwd = scratch();
  const out = join(cwd, `it's "a" $(touch planted) folder`);
  const { stdout, status } = await ensemble(
    out,
    "--slurm",
    "--dry-run",
    "--shard-size",
    "2",
    "--partition",
    "gpu",
    "--gpus",
    "1",
    "--time",
    "2:00:00",
    "--sbatch=--comment=a b",
    ...sets("ensemble.events=2500"),
  );
  expect([status, existsSync(out)]).toEqual([0, false]);
  expect(stdout.match(/--array=\S+/g)).toEqual(["--array=0-1000", "--array=0-248"]);
  for (const option of [
    "--requeue",
    "--signal=B:USR1@120",
    "--partition=gpu",
    "--gres=gpu:1",
    "--time=2:00:00",
    '--comment="a b"',
  ])
    expect(stdout).toContain(`#SBATCH ${option}\n`);

  // Run the second array's first task with a program that prints its arguments.
  const script = `#!/bin/bash${stdout.split("#!/bin/bash")[2]}`.replace(`'${process.execPath}'`, "printf '%s\\n'");
  const printed = await succeed("bash", [fileWith(script)], { cwd, env: { ...process.env, SLURM_ARRAY_TASK_ID: "0" } });
  expect(printed.stdout.split("\n").slice(3, 10)).toEqual([
    "--out",
    out,
    "--no-merge",
    "--adapter",
    "hardware",
    "--events",
    "2002-2003",
  ]);
  expect(existsSync(join(cwd, "planted"))).toBe(false);
  expect((await ensemble(out, "--slurm", "--dry-run", "--partition", "a\ntouch x")).status).toBe(2);
});
