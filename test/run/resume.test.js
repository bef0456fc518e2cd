import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { DiskStore } from "../../src/hosts/node/disk.js";
import { DeviceKeeper } from "../../src/run/device-keeper.js";
import { drive } from "../../src/run/driver.js";
import { fingerprintOf } from "../../src/setup/fingerprint.js";
import "../../src/hosts/node/index.js";
import { loadConfig } from "../../src/cli/load-config.js";
import { prepare } from "../../src/setup/setup.js";
import { ahydro, run, sets, start, until } from "../support/command.js";
import { fileWith, readCsv, readJson, relative, root, scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";
import { expectSameResults } from "../support/results.js";

const EVENT = `${SMALL_EVENT.replace("0.25, 0.25", "0.4, 0.4")}checkpoint_seconds = 0\n[time]\nstep_scale = 0.15\n[freezeout]\nformats = ["music"]\n`;
const config = fileWith(EVENT, "run.toml");
const { out: unbroken } = await run(EVENT);

const checkpoints = (out) =>
  readdirSync(out)
    .filter((name) => /^checkpoint-\d+\.bin$/.test(name))
    .sort();
const stepOf = (name = "0") => Number(/\d+/.exec(name)[0]);

function begin(...more) {
  const out = scratch();
  return { out, ...start(["run", config, "--out", out, ...more]) };
}

async function killedAfter(step) {
  const running = begin();
  await until(() => stepOf(checkpoints(running.out).at(-1)) >= step, "a checkpoint");
  running.child.kill("SIGKILL");
  await running.done;
  return running.out;
}

async function expectResumes(out, message) {
  expect(await ahydro("resume", out)).toMatchObject({ status: 0, stderr: expect.stringMatching(message) });
  expectSameResults(out, unbroken);
  expect(readdirSync(out).sort()).toEqual(readdirSync(unbroken).sort());
}

test("killed again and again, before the first checkpoint and while it writes its results, a run ends bit for bit the same", async () => {
  let running = begin();
  const { out } = running;
  const moments = [
    () => existsSync(join(out, "run.json")),
    () => stepOf(checkpoints(out).at(-1)) >= 32,
    () => stepOf(checkpoints(out).at(-1)) >= 112,
    () => existsSync(join(out, "surface.h5.tmp")),
  ];
  for (const [n, moment] of moments.entries()) {
    await until(moment, `moment ${n}`);
    await sleep(3 * n);
    running.child.kill("SIGKILL");
    await running.done;
    expect(existsSync(join(out, "summary.json"))).toBe(false);
    if (n < moments.length - 1) running = start(["resume", out]);
  }
  await expectResumes(out, /resuming .* at step/);
  await expectResumes(out, /already complete/);
});

test("a damaged checkpoint is passed over for the one before it, and with both damaged the run starts again", async () => {
  const out = await killedAfter(48);
  const [older, newer] = checkpoints(out).slice(-2);
  const bytes = readFileSync(join(out, newer));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(join(out, newer), bytes);
  const both = scratch();
  cpSync(out, both, { recursive: true });
  for (const name of checkpoints(both).slice(0, -1)) truncateSync(join(both, name), 100);
  await expectResumes(out, new RegExp(`${newer} is damaged[^]*at step ${stepOf(older)}`));
  await expectResumes(both, /is damaged[\s\S]*initial state/);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("SIGUSR1 writes a checkpoint; %s writes one and stops", async (signal, status) => {
  const running = begin(...sets("output.checkpoint_seconds=inf"));
  await until(() => existsSync(join(running.out, "maps.part")), "the start");
  running.child.kill("SIGUSR1");
  await until(() => checkpoints(running.out).length === 1, "a checkpoint");
  running.child.kill(signal);
  expect(await running.done).toMatchObject({ status, stderr: expect.stringContaining("ahydro resume") });
  expect((await ahydro("resume", running.out)).status).toBe(0);
  expectSameResults(running.out, unbroken, ["history.csv", "fields.h5", "surface.h5"]);
});

test("two processes cannot write one folder", async () => {
  const running = begin();
  await until(() => checkpoints(running.out).length > 0, "a checkpoint");
  running.child.kill("SIGSTOP");
  const others = await Promise.all([
    ahydro("resume", running.out),
    ahydro("run", config, "--out", running.out, "--force"),
  ]);
  running.child.kill("SIGCONT");
  for (const other of others) expect(other).toMatchObject({ status: 2, stderr: expect.stringContaining("is in use") });
  expect((await running.done).status).toBe(0);
  expectSameResults(running.out, unbroken);
});

test("a lost device is replaced, and the run goes on from its checkpoint", async () => {
  const store = new DiskStore(scratch());
  const devices = new DeviceKeeper();
  const first = await devices.get();
  const finished = drive(
    {
      store,
      quiet: true,
      fingerprint: await fingerprintOf(await loadConfig(config, [])),
      prepare: async () => prepare(await loadConfig(config, []), config),
    },
    devices,
  );
  await until(() => checkpoints(store.location).length === 2, "checkpoints");
  first.device.destroy();
  await finished;
  expect(await devices.get()).not.toBe(first);
  await devices.release();
  expectSameResults(store.location, unbroken);
});

test("a stored run of format version 1 resumes, and one from a later release is refused", async () => {
  const out = scratch();
  cpSync(join(root, "test/stored/version-1"), out, { recursive: true });
  const request = readJson(join(out, "run.json"));
  writeFileSync(join(out, "run.json"), JSON.stringify({ ...request, format_version: 99 }));
  expect((await ahydro("resume", out)).stderr).toMatch(/has format version 99/);
  writeFileSync(join(out, "run.json"), JSON.stringify(request));
  expect(await ahydro("resume", out)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("from its checkpoint at step 16"),
  });
  const fresh = scratch();
  writeFileSync(join(fresh, "run.json"), JSON.stringify(request));
  await ahydro("resume", fresh);
  // The release that stored it has this in its next row. A run from the start has not: its 16 steps have another scheme.
  const miss = (folder) =>
    relative(readCsv(join(folder, "history.csv")).find(({ step }) => step === 20).transverse_energy, 18.4796746);
  expect(miss(out)).toBeLessThan(1e-4);
  expect(miss(fresh)).toBeGreaterThan(1e-4);
  rmSync(join(fresh, "summary.json"));
  expect((await ahydro("resume", fresh)).status).toBe(2);
});

test("a run goes on after its adapter has gone, and says that the bits may differ", async () => {
  const out = await killedAfter(16);
  const request = readJson(join(out, "run.json"));
  writeFileSync(join(out, "run.json"), JSON.stringify({ ...request, adapter: "nvidia ampere driver 535.1" }));
  await expectResumes(out, /began on the adapter "nvidia ampere driver 535.1".*bits may differ/);
});

test("a stopped run goes on after its folder and its deposits have moved", async () => {
  const [before, after] = [scratch(), join(scratch(), "moved")];
  writeFileSync(join(before, "jet.dat"), "tau x y eta E px py pz\n1.5 0 0 0 2 1 0 0\n");
  writeFileSync(join(before, "run.toml"), `${EVENT}[source]\nfile = "jet.dat"\n`);
  const running = start(["run", join(before, "run.toml"), "--out", join(before, "out")]);
  await until(() => existsSync(join(before, "out")) && checkpoints(join(before, "out")).length > 0, "a checkpoint");
  running.child.kill("SIGKILL");
  await running.done;
  renameSync(before, after);
  expect(await ahydro("resume", join(after, "out"))).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("from its checkpoint"),
  });
  expect(readJson(join(after, "out/summary.json")).sources.deposits).toBe(1);
});

test("the automatic grid holds a Cartesian Glauber event", async () => {
  const { summary } = await run(SMALL_EVENT, 'grid.coordinates="cartesian"', "grid.spacing=[0.5,0.5,1]");
  expect(summary.surface.closed).toBe(true);
});
