import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range } from "../../src/math/numerics.js";
import { ahydro, run, start, until } from "../support/command.js";
import { fileWith, hdf5With, readCsv, readHdf5, readJson, relative, scratch, worst } from "../support/data.js";
import { lumps, SMALL_EVENT } from "../support/events.js";
import { linkTo, open, page, reach, textOf, waitForText } from "../support/page.js";

const stored = (wanted) =>
  page.evaluate(async (pattern) => {
    const tabs = await (await navigator.storage.getDirectory()).getDirectoryHandle("page");
    const folder = await tabs.getDirectoryHandle(sessionStorage.getItem("folder"));
    for await (const [name, entry] of folder) if (new RegExp(pattern).test(name)) return (await entry.getFile()).text();
  }, wanted);

test("after a reload the page goes on from its checkpoint, to the results of an unbroken run", async () => {
  await open(linkTo(`${SMALL_EVENT}checkpoint_seconds = 0\n[time]\nstep_scale = 0.3`));
  await waitForText("#status", /Step ([2-9]\d|\d{3})/);
  await page.reload();
  await waitForText("#status", /Step/);
  expect(Number(/Step (\d+)/.exec(await textOf("#status"))[1])).toBeGreaterThan(15);
  await reach("finished");
  const resumed = await stored("^history.csv$");
  await page.reload();
  await reach("finished");
  expect(await textOf("#downloads")).toContain("fields.h5");
  await page.click("#reset");
  await reach("paused");
  await page.click("#run");
  await reach("finished");
  expect(await stored("^history.csv$")).toBe(resumed);
});

test("snapshots that the browser's storage cannot hold are refused beforehand", async () => {
  await open(linkTo('initial.type = "bjorken"'));
  await reach("finished");
  const session = await page.createCDPSession();
  const { origin } = new URL(page.url());
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 2 ** 24 });
  await page.goto(linkTo(SMALL_EVENT.replace("[grid]", "[grid]\ncells = [300, 300, 1]")));
  await waitForText("#message", /need 27.5 MiB, which this browser's storage does not have/);
  await session.send("Storage.overrideQuotaForOrigin", { origin });
});

test("run --chromium reads the input files, and writes the folder that the command writes", async () => {
  const values = range(30 * 30).map((n) => lumps(0.25 * ((n % 30) - 14.5), 0.25 * (Math.floor(n / 30) - 14.5)).E);
  const event = hdf5With({ event_0: { data: Float64Array.from(values), shape: [30, 30] } });
  const toml = `[initial]\ntype = "trento"\nfile = ${JSON.stringify(event)}\nspacing = 0.25\n[hadrons]\ncount = 2000\nformats = ["hdf5"]\n[output]\nsnapshots = [1.0]`;
  const [command, out] = [await run(toml), join(scratch(), "out")];
  expect(await ahydro("run", fileWith(toml), "--out", out, "--chromium")).toMatchObject({ status: 0 });
  expect(readdirSync(out)).toEqual(readdirSync(command.out));
  expect(readJson(join(out, "summary.json")).config).toEqual(command.summary.config);
  const [ours, theirs] = [out, command.out].map(
    (folder) => readHdf5(join(folder, "fields.h5"))["snapshots/0/temperature"],
  );
  expect(worst(ours, theirs)).toBeLessThan(1e-3);
  expect(await ahydro("run", fileWith(toml), "--out", out, "--chromium")).toMatchObject({ status: 2 });
});

test("a run in Chromium that is stopped leaves a checkpoint, and one with bad input leaves nothing", async () => {
  const toml = `${SMALL_EVENT}[time]\nstep_scale = 0.1`;
  const out = join(scratch(), "out");
  const bad = await ahydro("run", fileWith(`${toml}\nend = 0.1`, "bad.toml"), "--out", out, "--chromium");
  expect([bad.status, bad.stderr, existsSync(out)]).toEqual([2, expect.stringContaining("bad.toml: time.end"), false]);
  const running = start(["run", fileWith(toml), "--out", out, "--chromium"]);
  await until(() => running.output.stderr.includes("step "), "the first steps");
  running.child.kill("SIGTERM");
  expect((await running.done).status).toBe(143);
  expect(await ahydro("resume", out)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("from its checkpoint"),
  });
  const [ours, theirs] = [out, (await run(toml)).out].map((folder) => readCsv(join(folder, "history.csv")).at(-1));
  expect(relative(ours.entropy, theirs.entropy)).toBeLessThan(1e-4);
});
