import { expect, test } from "vitest";
import { toToml } from "../../src/config/parse.js";
import { eventOfSystem } from "../../src/page/presets.js";
import { coloursAt, linkTo, open, page, reach, textOf, waitForText } from "../support/page.js";

test("a named system runs to its hadrons, and the Jet preset heats the plasma around its parton", async () => {
  await open(linkTo('initial.type = "bjorken"'));
  await page.select("#system", "OO5360");
  await waitForText("#hadrons", /π±/);
  await page.click("#presets button::-p-text(Jet)");
  await waitForText("#clock", /^t = [1-9]/);
  await page.keyboard.press("k");
  await reach("paused");
  await page.select("#field", "Flow");
  const [behind, far] = await coloursAt([0.14, 0.5], [0.8, 0.1]);
  expect(Math.max(...behind.map((value, k) => Math.abs(value - far[k])))).toBeGreaterThan(15);
});

const SOLID = `[initial]
type = "glauber"
projectile = "O"
target = "O"
impact_parameter = 1
normalization = 80
eta_plateau = 2.2
eta_sigma = 0.4
[grid]
cells = [24, 24, 16]
spacing = [0.7, 0.7, 0.5]
[time]
start = 0.6
[hadrons]
count = 2000`;

test("a 3+1D event is a volume that turns, and its timeline goes back to the start and on to flying hadrons", async () => {
  await open(linkTo(SOLID));
  await reach("finished");
  expect(await page.$$(".picture")).toHaveLength(3);
  const goTo = async (share, time) => {
    await page.$eval("#timeline", (slider, own) => Object.assign(slider, { value: own * slider.max }).oninput(), share);
    await waitForText("#clock", time);
  };
  const dots = () =>
    page.$eval(".overlay", (canvas) =>
      canvas.getContext("2d").getImageData(90, 0, canvas.width, canvas.height).data.some(Boolean),
    );
  const red = async (point) => (await coloursAt(point))[0][0];
  expect(await dots()).toBe(true);
  const cold = await red([0.5, 0.5]);
  await goTo(0, /0.60 fm/);
  await expect.poll(() => red([0.5, 0.5]), { timeout: 30_000 }).toBeGreaterThan(cold + 60);
  await expect.poll(dots).toBe(false);
  // The beam first runs across the picture. Seen along it, the fireball is narrow.
  const side = [0.83, 0.43];
  expect(await red(side)).toBeGreaterThan(60);
  await page.focus(".picture");
  for (let n = 0; n < 6; n++) await page.keyboard.press("ArrowRight");
  await expect.poll(() => red(side), { timeout: 30_000 }).toBeLessThan(30);
});

test("an ensemble stands beside its system's data, and gives its files when it is paused", async () => {
  const system = eventOfSystem("OO5360");
  const grid = { cells: [30, 30, 1], spacing: [0.6, 0.6, 1] };
  await open(linkTo(toToml({ ...system, grid, hadrons: { count: 2000 } })));
  await page.click("#ensemble");
  await waitForText("#spectra", /Data: ALICE/);
  await page.click("#run");
  await reach("paused");
  expect(await textOf("#downloads")).toContain("observables.csv");
  expect(await textOf("#status")).toMatch(/^1?\d of 20 events/);
  await page.click("#run");
  await waitForText("#status", /Finished. 20 of 20 events/);
});
