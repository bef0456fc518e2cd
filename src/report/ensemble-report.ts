import { toToml } from "../config/parse.js";
import type { Config } from "../config/schema.js";
import { shortNumber } from "../plots/notation.js";
import type { PlotSpec } from "../plots/specs.js";
import { reportDocument } from "./document.js";
import type { ClassRow } from "./summary.js";

const TITLES = { dn_dy: "dN/dy", mean_pt: "⟨pT⟩ (GeV)", v2: "v₂{2}", v3: "v₃{2}", v4: "v₄{2}" };

export function ensembleReport(
  config: Config,
  counts: Record<string, number>,
  classes: ClassRow[],
  warnings: string[],
): string {
  const species = [...new Set(classes.map((row) => row.species))].slice(0, 6);
  const column = (name: string, key: string): (number | null)[] =>
    classes.filter((row) => row.species === name).map((row) => (row[key] as number | undefined) ?? null);
  const plots = Object.entries(TITLES).map(
    ([key, title]): PlotSpec => ({
      title,
      xLabel: "centrality (%)",
      x: classes.filter((row) => row.species === species[0]).map((row) => (row.from + row.to) / 2),
      curves: species.map((label) => ({ label, values: column(label, key), errors: column(label, `${key}_error`) })),
    }),
  );
  const cell = (value: unknown, error: unknown): string =>
    typeof value === "number"
      ? shortNumber(value) + (typeof error === "number" ? ` ± ${shortNumber(error, 2)}` : "")
      : "";
  const table = classes.map((row) => [
    `${row.from}–${row.to}%`,
    row.species,
    row.events,
    ...Object.keys(TITLES).map((key) => cell(row[key], row[`${key}_error`])),
  ]);
  return reportDocument("ahydro ensemble", warnings, [
    { title: "Events", table: [Object.keys(counts), Object.values(counts)] },
    ...(classes.length > 0
      ? [
          { title: "Against centrality", plots },
          { title: "Centrality classes", table: [["class", "species", "events", ...Object.values(TITLES)], ...table] },
        ]
      : []),
    { title: "Settings", text: toToml(config) },
  ]);
}
