// Importing this starts `ahydro serve` and a browser. `page` is the tab of the running test.
import { afterAll, afterEach, expect } from "vitest";
import { launchChromium } from "../../src/hosts/node/chromium.js";
import { start, until } from "./command.js";

const server = start(["serve", "--port", "0", "--no-open"]);
await until(() => server.output.stdout.includes("\n"), "the server");
export const url = server.output.stdout.trim();
const browser = await launchChromium();
afterAll(async () => {
  server.child.kill();
  await browser.close();
});

export let page;
let problems;
afterEach(async () => {
  await page?.close();
  page = undefined;
  expect(problems ?? []).toEqual([]);
});

export async function open(address, prepare) {
  page = await browser.newPage();
  problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "request",
    (request) => /^(blob:|data:|file:|http:\/\/127.0.0.1:)/.test(request.url()) || problems.push(request.url()),
  );
  await page.setViewport({ width: 1300, height: 800 });
  if (prepare) await page.evaluateOnNewDocument(prepare);
  await page.goto(address);
}

export const linkTo = (config, base = url) => `${base}#${new URLSearchParams({ config })}`;
export const textOf = (selector) => page.$eval(selector, (node) => node.textContent);
export const waitForText = (selector, pattern) =>
  expect.poll(() => textOf(selector), { timeout: 120_000 }).toMatch(pattern);

export async function reach(state) {
  await page.waitForSelector(`[data-state=${state}], [data-state=failed]`, { timeout: 200_000 });
  expect(await textOf("#message")).toBe("");
}

/** The mean colour around points of the first map, given as fractions of its side, from a screenshot. */
export async function coloursAt(...points) {
  const png = await (await page.$(".picture")).screenshot({ encoding: "base64" });
  return page.evaluate(
    async (data, places) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))]));
      const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
      pen.drawImage(image, 0, 0);
      return places.map(([x, y]) => {
        const pixels = pen.getImageData(x * image.width - 4, y * image.height - 4, 8, 8).data;
        return [0, 1, 2].map((k) => pixels.reduce((total, value, i) => total + (i % 4 === k ? value / 64 : 0), 0));
      });
    },
    png,
    points,
  );
}
