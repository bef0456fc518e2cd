import { rgb } from "d3-color";
import { scaleLinear } from "d3-scale";
import { interpolateInferno, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { clamp } from "../math/numerics.js";
import { shortNumber } from "./notation.js";
import type { ColourScale, MapAxis } from "./specs.js";

export const PALETTES = {
  heat: interpolateInferno,
  speed: interpolateViridis,
  diverging: (t: number): string => interpolateRdBu(1 - t),
};

/** Red, green and blue from 0 to 255, at `t` from 0 to 1. */
export function colourAt(palette: ColourScale["palette"], t: number): number[] {
  const { r, g, b } = rgb(PALETTES[palette](clamp(t, 0, 1)));
  return [r, g, b];
}

/** CSS pixels around the picture of a map. */
export const MARGIN = { left: 48, right: 66, top: 8, bottom: 40 };

/** Sizes `canvas` for a square picture of `side` pixels, and draws the axes and the colour bar around its place. Without axes it has no margin for them. */
export function drawFrame(canvas: HTMLCanvasElement, side: number, [x, y]: MapAxis[], scale: ColourScale): void {
  const { left, right, top, bottom } = x ? MARGIN : { ...MARGIN, left: 0, bottom: MARGIN.top };
  const width = left + side + right;
  const height = top + side + bottom;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.scale(devicePixelRatio, devicePixelRatio);
  for (let row = 0; row < side; row++) {
    pen.fillStyle = PALETTES[scale.palette](1 - row / side);
    pen.fillRect(left + side + 12, top + row, 12, 1.5);
  }
  pen.fillStyle = getComputedStyle(canvas).getPropertyValue("--muted");
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  const ticks = (range: number[], from: number, to: number, draw: (at: number, text: string) => void): void => {
    const place = scaleLinear(range, [from, to]);
    for (const tick of place.ticks(side < 260 ? 4 : 6)) draw(place(tick), shortNumber(tick));
  };
  ticks(scale.range, top + side, top, (at, text) => pen.fillText(text, left + side + 29, at));
  if (!x) return;
  pen.textAlign = "right";
  ticks(y.range, top + side, top, (at, text) => {
    pen.fillRect(left - 4, at, 4, 1);
    pen.fillText(text, left - 7, at);
  });
  pen.textAlign = "center";
  ticks(x.range, left, left + side, (at, text) => {
    pen.fillRect(at, top + side, 1, 4);
    pen.fillText(text, at, top + side + 14);
  });
  pen.fillText(x.label, left + side / 2, height - 8);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(y.label, -top - side / 2, 9);
  pen.restore();
}
