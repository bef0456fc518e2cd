import { expect, test } from "vitest";
import { resumeEvent, runEnsemble, runEvent } from "../../src/hosts/node/index.js";
import { run } from "../support/command.js";
import { scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";
import { simulate } from "../support/gpu.js";
import { expectSameResults } from "../support/results.js";

const EVENT = `${SMALL_EVENT}[freezeout]\nformats = ["music"]\n[spectra]\nspecies = ["pion"]\n`;
const byCommand = await run(EVENT);

test("runEvent, cancelled and resumed, writes the command's files", async () => {
  const out = scratch();
  const stopper = new AbortController();
  const shares = [];
  const onProgress = ({ share }) => {
    shares.push(share);
    stopper.abort(new Error("enough"));
  };
  await expect(runEvent(EVENT, { out, signal: stopper.signal, onProgress })).rejects.toThrow("enough");
  expect(shares).toEqual([expect.toSatisfy((share) => share > 0 && share < 1)]);
  const messages = [];
  expect((await resumeEvent({ out, onMessage: (text) => messages.push(text) })).status).toBe("finished");
  expect(messages.join()).toContain("from its checkpoint");
  expectSameResults(out, byCommand.out);
  await expect(runEvent(EVENT, { out })).rejects.toThrow(/already holds results/);
});

test("runEnsemble runs the events asked for, and lists the rest", async () => {
  const config = {
    initial: { type: "glauber", projectile: "O", target: "O" },
    grid: { spacing: [0.5, 0.5, 1] },
    ensemble: { events: 3 },
  };
  const out = scratch();
  expect(await runEnsemble(config, { out, events: [1] })).toMatchObject({
    status: "incomplete",
    missing_events: [0, 2],
  });
  expect(await runEnsemble(config, { out })).toMatchObject({ status: "finished", finished: 3 });
});

test("a Simulation gives the command's spectra", async () => {
  const simulation = await simulate(EVENT);
  await simulation.run();
  const [pion] = (await simulation.spectra()).integrated;
  expect(pion).toMatchObject(byCommand.summary.spectra.pion);
});
