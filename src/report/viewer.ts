// The script inside every report: it draws the figures that the page holds as JSON.
import { Figure } from "../plots/figure.js";
import type { Section } from "./document.js";

const sections: Section[] = JSON.parse(document.getElementById("figures")?.textContent ?? "[]");
for (const [n, { plots = [], maps = [] }] of sections.entries())
  for (const spec of [...plots, ...maps]) new Figure(document.getElementById(`section-${n}`) as HTMLElement, spec);
