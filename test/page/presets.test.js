import { expect, test } from "vitest";
import { coloursAt, linkTo, open, page, reach, waitForText } from "../support/page.js";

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
