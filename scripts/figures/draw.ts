// Draws a figure of the manual, with the code that draws the reports:
//   node dist/scripts/figures/draw.js NAME FIGURE.svg [FOLDER]...
// CONTRIBUTING.md lists the names, and the results that each takes.

import { writeFileSync } from "node:fs";
import { launchChromium } from "../../src/hosts/node/chromium.js";
import "../../src/hosts/node/index.js";
import { reportDocument } from "../../src/report/document.js";
import { COMPUTED } from "./computed.js";
import { OF_RESULTS } from "./of-results.js";

const FIGURES = { ...COMPUTED, ...OF_RESULTS };
const PANEL_WIDTH = 400;

const [name, path, ...folders] = process.argv.slice(2);
if (!Object.hasOwn(FIGURES, name) || !path) {
  console.error(`usage: draw.js NAME FIGURE.svg [FOLDER]..., where NAME is one of ${Object.keys(FIGURES).join(", ")}`);
  process.exit(2);
}
const rows = await FIGURES[name](folders);
const browser = await launchChromium();
const page = await browser.newPage();
await page.setContent(
  reportDocument(
    name,
    [],
    rows.map((plots) => ({ title: "", plots })),
  ),
);
const drawn = await page.$$eval(".plots", (all) =>
  all.map((row) =>
    [...row.querySelectorAll<SVGSVGElement>("figure > svg")].map((svg) => {
      const { width, height } = svg.viewBox.baseVal;
      return { aspect: height / width, markup: new XMLSerializer().serializeToString(svg) };
    }),
  ),
);
await browser.close();

let top = 0;
const panels = drawn.flatMap((row) => {
  const y = top;
  top += Math.ceil(PANEL_WIDTH * Math.max(...row.map(({ aspect }) => aspect))) + 10;
  return row.map(({ aspect, markup }, n) =>
    markup
      .replace("<svg", `<svg x="${n * PANEL_WIDTH}" y="${y}" width="${PANEL_WIDTH}" height="${PANEL_WIDTH * aspect}"`)
      .replace(/(?<=[ML,("]-?\d+\.\d\d)\d+/g, ""),
  );
});
const width = PANEL_WIDTH * Math.max(...drawn.map(({ length }) => length));
writeFileSync(
  path,
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${top}" color="#1b1f27"><title>${name}</title><rect width="100%" height="100%" fill="#fff"/>\n${panels.join("\n")}\n</svg>\n`,
);
process.exit();
