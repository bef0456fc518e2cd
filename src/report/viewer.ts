// The script inside every report: it draws the figures that the page holds as JSON.
import { LinePlot } from "../plots/line-plot.js";
import { colourAt, drawFrame, MARGIN } from "../plots/map-frame.js";
import { setNotation } from "../plots/notation.js";
import type { MapSpec, Section } from "./document.js";

const SIDE = 160;

function drawMap(parent: HTMLElement, { title, axes, scale, columns, levels }: MapSpec): void {
  const figure = parent.appendChild(document.createElement("figure"));
  setNotation(figure.appendChild(document.createElement("figcaption")), title);
  const pen = drawFrame(figure.appendChild(document.createElement("canvas")), SIDE, axes, scale);
  const bytes = Uint8Array.from(atob(levels), (c) => c.charCodeAt(0));
  const rows = bytes.length / columns;
  const image = new ImageData(columns, rows);
  bytes.forEach((level, n) => {
    const pixel = (rows - 1 - Math.floor(n / columns)) * columns + (n % columns);
    image.data.set([...(level ? colourAt(scale.palette, (level - 1) / 254) : [205, 208, 214]), 255], 4 * pixel);
  });
  const picture = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  picture.getContext("2d")?.putImageData(image, 0, 0);
  pen.drawImage(picture, MARGIN.left, MARGIN.top, SIDE, SIDE);
}

const sections: Section[] = JSON.parse(document.getElementById("figures")?.textContent ?? "[]");
for (const [n, { plots = [], maps = [] }] of sections.entries()) {
  const parent = document.getElementById(`section-${n}`) as HTMLElement;
  for (const plot of plots) new LinePlot(parent, plot);
  for (const map of maps) drawMap(parent, map);
}
