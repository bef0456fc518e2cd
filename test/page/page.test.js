import { readdirSync, readFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { range } from "../../src/math/numerics.js";
import { PRESETS } from "../../src/page/presets.js";
import { run, until } from "../support/command.js";
import { figure, fileWith, hdf5With, readCsv, readHdf5, relative, root, scratch } from "../support/data.js";
import { lumps, SMALL_EVENT } from "../support/events.js";
import { coloursAt, linkTo, open, page, reach, textOf, url, waitForText } from "../support/page.js";

async function drop(files) {
  const contents = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]);
  await page.evaluate((list) => {
    const dataTransfer = new DataTransfer();
    for (const [name, data] of list)
      dataTransfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
    document.body.dataset.state = "dropped";
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, contents);
}

test("the server gives the page's own files and nothing else", async () => {
  const status = (path) =>
    new Promise((resolve) =>
      get({ host: "127.0.0.1", port: new URL(url).port, path }, (response) => resolve(response.resume().statusCode)),
    );
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await Promise.all(["/", "/../../package.json", "/%2e%2e/src/index.js", "/src/index.js"].map(status))).toEqual([
    200, 404, 404, 404,
  ]);
});

test("it opens on a running Pb+Pb event that shows the fireball, and obeys the keyboard", async () => {
  await open(url);
  await reach("running");
  await page.keyboard.press("k");
  await reach("paused");
  expect(await textOf('[aria-pressed="true"]')).toBe("Pb+Pb");
  expect(await textOf("#adapter")).toMatch(/\w \((software|hardware)/);
  await page.select("#glyphs", "none");
  const [centre, corner] = await coloursAt([0.5, 0.5], [0.05, 0.05]);
  expect(centre[0]).toBeGreaterThan(170);
  expect(Math.max(...corner)).toBeLessThan(30);

  const step = Number(/Step (\d+)/.exec(await textOf("#status"))?.[1] ?? 0);
  await page.focus(".picture");
  await page.keyboard.press(".");
  await waitForText("#status", new RegExp(`Step ${step + 1} .*steps/s`));
  await page.keyboard.press("ArrowRight");
  await waitForText("#probe", /At \(0.3, 0.1, 0\): T\s=\s0.\d+ GeV/);
  // Longitudinal expansion leaves P_L below P_T, which is the blue side of the scale.
  await page.select("#field", "PL/PT");
  const [[red, , blue]] = await coloursAt([0.5, 0.5]);
  expect(blue).toBeGreaterThan(red);

  await page.setViewport({ width: 360, height: 700 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  await page.keyboard.press("r");
  await waitForText("#clock", new RegExp(`${PRESETS["Pb+Pb"].time.start.toFixed(2)} fm`));
});

test("dropped files give the command's results, as downloads", async () => {
  const values = range(30 * 30).map((n) => lumps(0.25 * ((n % 30) - 14.5), 0.25 * (Math.floor(n / 30) - 14.5)).E);
  const event = hdf5With({ event_0: { data: Float64Array.from(values), shape: [30, 30] } });
  const toml = `[initial]\ntype = "trento"\nfile = ${JSON.stringify(event)}\nspacing = 0.25\n[spectra]\n[freezeout]\nformats = ["music"]\n[output]\nsnapshots = [1.0]`;
  const command = await run(toml);
  await open(linkTo('initial.type = "bjorken"'));
  await drop({ "study.toml": toml });
  await waitForText("#message", /input.h5: .*drop it onto the page/);
  await drop({ "input.h5": readFileSync(event) });
  await reach("finished");
  expect(await page.$$("#spectra figure > svg")).toHaveLength(4);

  const folder = scratch();
  await (await page.createCDPSession()).send("Browser.setDownloadBehavior", {
    behavior: "allow",
    downloadPath: folder,
  });
  const names = await page.$$eval("#downloads a", (links) => links.map((link) => link.download));
  expect(names).toEqual(readdirSync(command.out).sort());
  for (const name of ["history.csv", "surface.h5", "resolved.toml"]) {
    await page.click(`a[download="${name}"]`);
    await until(() => readdirSync(folder).includes(name), name, 20);
  }
  const [ours, theirs] = [folder, command.out].map((out) => readCsv(join(out, "history.csv")));
  expect(ours.map((row) => row.time)).toEqual(theirs.map((row) => row.time));
  const errors = ours.flatMap((row, n) => [
    ...["max_temperature", "transverse_energy", "entropy", "pl_over_pt"].map((key) =>
      relative(row[key], theirs[n][key]),
    ),
    Math.abs(row.momentum_anisotropy - theirs[n].momentum_anisotropy),
  ]);
  expect(figure("Chromium against the command", Math.max(...errors))).toBeLessThan(1e-4);
  expect(relative(readHdf5(join(folder, "surface.h5")).lambda.length, command.summary.surface.elements)).toBeLessThan(
    0.01,
  );
  expect(readFileSync(join(folder, "resolved.toml"), "utf8")).toContain('file = "input.h5"');
});

test("the page survives a lost device; a bad file and a grid too large each give a message", async () => {
  await open(linkTo(`${SMALL_EVENT}[time]\nstep_scale = 0.01`));
  await reach("running");
  await page.workers()[0].evaluate(() => {
    const { createCommandEncoder } = GPUDevice.prototype;
    const devices = new Set();
    return new Promise((resolve) => {
      GPUDevice.prototype.createCommandEncoder = function (...args) {
        if (devices.size === 0) this.destroy();
        if (devices.add(this).size === 2) resolve();
        return createCommandEncoder.apply(this, args);
      };
    });
  });
  await reach("running");
  await page.click("#reset");
  await reach("paused");
  await page.type('[name="grid.cells"]', "8000\n");
  await waitForText("#message", /needs 9.1 GiB of device memory/);
  expect(decodeURIComponent(page.url())).toContain("8000");
  await drop({ "<b>event.dat": "0 0\n0 oops\n" });
  await waitForText("#message", /^<b>event.dat, line 2: column 2 is "oops"/);
});

test("without WebGPU it says what to do, and shows a picture of what it would do", async () => {
  await open(url, () => Object.defineProperty(navigator, "gpu", { value: undefined }));
  await waitForText("#message", /offers no WebGPU/);
  await expect
    .poll(() => page.$eval("#recorded img", (img) => img.checkVisibility() && img.naturalWidth))
    .toBeGreaterThan(300);
});

test("the static files work under any path: the Gubser preset with its exact curve", async () => {
  const elsewhere = createServer((request, response) => {
    const name = request.url.replace("/deep/path/", "") || "index.html";
    response.setHeader(
      "content-type",
      { js: "text/javascript", css: "text/css", html: "text/html" }[name.split(".").at(-1)],
    );
    response.end(readFileSync(join(root, "dist/page", name)));
  });
  await new Promise((resolve) => elsewhere.listen(0, "127.0.0.1", resolve));
  await open(linkTo('initial.type = "bjorken"', `http://127.0.0.1:${elsewhere.address().port}/deep/path/`));
  await page.click("#presets button::-p-text(Gubser)");
  await waitForText("#history", /against the exact flow/);
  elsewhere.close();
});

test("report.html draws itself from nothing but itself, and users' text stays text", async () => {
  const name = "</script><img src=x onerror=alert(1)>";
  const { out } = await run(
    `${SMALL_EVENT}[spectra]\nspecies = [{ name = "${name}", mass = 0.5, degeneracy = 1, statistics = "bose" }]`,
  );
  await open(pathToFileURL(fileWith(readFileSync(join(out, "report.html")), "alone.html")).href);
  expect(await page.$$eval("figure > svg", (all) => all.length)).toBeGreaterThanOrEqual(6 + 6 + 4);
  expect([await page.$$("img"), await textOf("main")]).toEqual([[], expect.stringContaining(name)]);
  expect(await textOf("main")).toContain("limited_hot_cells");

  const playable = "figure.map:has(input)";
  await page.click(`${playable} button::-p-text(Play)`);
  await waitForText(playable, /τ = 0.50 fm/);
  await expect
    .poll(() => page.$eval(`${playable} input`, ({ value, max }) => value === max), { timeout: 20_000 })
    .toBe(true);
  await page.setViewport({ width: 360, height: 700 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test("a link that was cut off says so, within sight, and runs the first preset", async () => {
  await open(linkTo('[initial]\ntype = "glau'));
  await page.waitForSelector("[data-state=running]", { timeout: 200_000 });
  expect([await textOf("#message"), await textOf('[aria-pressed="true"]')]).toEqual([
    expect.stringMatching(/cut off/),
    "Pb+Pb",
  ]);
  await page.setViewport({ width: 360, height: 700 });
  await page.$eval("#link", (button) => button.scrollIntoView());
  expect(await page.$eval("#message", (node) => [scrollY > 500, node.getBoundingClientRect().top >= 0])).toEqual([
    true,
    true,
  ]);
});
