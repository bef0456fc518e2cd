import { observableOf } from "../analysis/catalogue.js";
import { toToml } from "../config/parse.js";
import { byPlot, hadronPlots, plotOf } from "../plots/hadron-plots.js";
import { withError } from "../plots/notation.js";
import type { PlotSpec } from "../plots/specs.js";
import { plainSymbol } from "../plots/symbols.js";
import { collisionTitle } from "./collision-title.js";
import { CENTRALITY, type Compared, classLabel, comparisonSections } from "./comparison-plots.js";
import type { Section } from "./document.js";
import { reportDocument } from "./document.js";
import type { ClassPoint, ClassRow, EnsembleSummary, ObservableRow } from "./summary.js";

const THERMAL_TITLES = { dn_dy: "dN/dy", mean_pt: "⟨pT⟩ (GeV)", v2: "v₂{2}", v3: "v₃{2}", v4: "v₄{2}" };

function thermalSections(classes: ClassRow[]): Section[] {
  if (classes.length === 0) return [];
  const species = [...new Set(classes.map((row) => row.species))].slice(0, 6);
  const plots = Object.entries(THERMAL_TITLES).flatMap(([key, title]) =>
    plotOf(
      title,
      classes
        .filter((row) => species.includes(row.species))
        .map((row) => ({
          label: row.species,
          x_name: CENTRALITY,
          x: (row.from + row.to) / 2,
          value: row[key] as number,
          error: row[`${key}_error`] as number,
        })),
    ),
  );
  const table = classes.map((row) => [
    `${row.from}–${row.to}%`,
    row.species,
    row.events,
    ...Object.keys(THERMAL_TITLES).map((key) => withError(row[key], row[`${key}_error`])),
  ]);
  return [
    { title: "Against centrality: thermal spectra, without decays", plots },
    {
      title: "Centrality classes",
      table: [["class", "species", "events", ...Object.values(THERMAL_TITLES)], ...table],
    },
  ];
}

export const hadronsAgainstCentrality = (rows: ObservableRow[]): PlotSpec[] =>
  [...byPlot(rows)].flatMap(([title, own]) =>
    plotOf(
      title,
      own.map((row) => ({
        ...row,
        label: plainSymbol(row.observable),
        x_name: CENTRALITY,
        x: (row.cent_low + row.cent_high) / 2,
      })),
      observableOf(own[0]).isYield,
    ),
  );

function hadronSections(rows: ObservableRow[], curves: ClassPoint[]): Section[] {
  if (rows.length + curves.length === 0) return [];
  const classes = [...new Set([...rows, ...curves].map(classLabel))];
  const table = [...new Set(rows.map(({ observable }) => observable))].map((name) => [
    plainSymbol(name),
    ...classes.map((label) => {
      const row = rows.find((one) => one.observable === name && classLabel(one) === label);
      return withError(row?.value, row?.error);
    }),
  ]);
  const shown = [...new Set([classes[0], classes[classes.length >> 1]])];
  return [
    { title: "Hadrons against centrality", plots: hadronsAgainstCentrality(rows) },
    ...shown.map((label) => ({
      title: `Hadrons in ${label}`,
      plots: hadronPlots(curves.filter((point) => classLabel(point) === label)),
    })),
    { title: "Observables", table: [["", ...classes], ...table] },
  ];
}

export function ensembleReport(
  summary: EnsembleSummary,
  curves: ClassPoint[],
  compared: Compared = { points: [] },
  remarks: string[] = [],
): string {
  const { events, finished, failed, missing, warnings, classes, observables, config } = summary;
  return reportDocument(
    `${collisionTitle(config)}: ${events} events`,
    [...warnings, ...remarks],
    [
      {
        title: "Events",
        table: [
          ["events", "finished", "failed", "missing"],
          [events, finished, failed, missing],
        ],
      },
      ...comparisonSections(compared),
      ...hadronSections(observables, curves),
      ...thermalSections(classes),
      { title: "Settings", text: toToml(config) },
    ],
  );
}

/** For a folder that holds an ensemble's tables and nothing else. */
export const comparisonReport = (compared: Compared): string =>
  reportDocument("ahydro ensemble", [], comparisonSections(compared));
