// What all figures share.

import { SVG, setNotation } from "./notation.js";

export function add(
  parent: Element,
  name: string,
  attributes: Record<string, string | number>,
  text?: string,
): Element {
  const child = parent.appendChild(document.createElementNS(SVG, name));
  for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, String(value));
  if (text) setNotation(child, text);
  return child;
}

export const place = (parent: Element, drawn: Element, x: number, y: number): void =>
  add(parent, "g", { transform: `translate(${x} ${y})` }).append(drawn);

export const addLabel = (parent: Element, text: string, x: number, y: number, angle = 0): Element =>
  add(parent, "text", { transform: `translate(${x} ${y}) rotate(${angle})`, "text-anchor": "middle" }, text);

export const PLOT_STYLE = { fontSize: "12px", background: "none", maxWidth: "none" };

/** `draw` fills it, and gives its height. */
export function svgFigure(title: string, width: number, draw: (svg: Element) => number): SVGElement {
  const svg = document.createElementNS(SVG, "svg");
  add(svg, "title", {}).textContent = title;
  const attributes = {
    viewBox: `0 0 ${width} ${draw(svg)}`,
    role: "img",
    fill: "currentColor",
    "font-size": 12.5,
    "font-family": "system-ui, sans-serif",
  };
  for (const [key, value] of Object.entries(attributes)) svg.setAttribute(key, String(value));
  return svg;
}
