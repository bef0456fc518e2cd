import { toToml } from "../config/parse.js";
import type { PlotPoint } from "../plots/hadron-plots.js";
import { hadronPlots, plotOf } from "../plots/hadron-plots.js";
import { shortNumber } from "../plots/notation.js";
import type { Section } from "./document.js";
import { reportDocument } from "./document.js";
import type { ClassPoint, ClassRow, ComparedPoint, EnsembleSummary, ObservableRow } from "./summary.js";

const THERMAL_TITLES = { dn_dy: "dN/dy", mean_pt: "⟨pT⟩ (GeV)", v2: "v₂{2}", v3: "v₃{2}", v4: "v₄{2}" };
const CENTRALITY = "centrality (%)";

function withError(value: unknown, error: unknown): string {
  if (typeof value !== "number") return "";
  return typeof error === "number" ? `${shortNumber(value)} ± ${shortNumber(error, 2)}` : shortNumber(value);
}

const classLabel = ({ cent_low, cent_high }: { cent_low: number; cent_high: number }): string =>
  `${cent_low}–${cent_high}%`;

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

const PANELS: [title: string, observables: RegExp, logarithmic?: boolean][] = [
  ["Yields", /^(dNch_deta|dET_deta|dN_dy_(pion|kaon|proton))$/, true],
  ["Strange yields", /^dN_dy_(Lambda|Xi|Omega|phi)$/, true],
  ["⟨p_T⟩ (GeV)", /^mean_pT_(pion|kaon|proton)$/],
  ["Flow", /^v[2-5]\{/],
  ["Normalised symmetric cumulants", /^NSC/],
  ["Fluctuation of ⟨p_T⟩", /^pT_fluct$/],
];

function hadronSections(rows: ObservableRow[], curves: ClassPoint[]): Section[] {
  if (rows.length === 0) return [];
  const plots = PANELS.flatMap(([title, wanted, logarithmic]) =>
    plotOf(
      title,
      rows
        .filter(({ observable }) => wanted.test(observable))
        .map((row) => ({ ...row, label: row.observable, x_name: CENTRALITY, x: (row.cent_low + row.cent_high) / 2 })),
      logarithmic,
    ),
  );
  const classes = [...new Set(rows.map(classLabel))];
  const table = [...new Set(rows.map(({ observable }) => observable))].map((name) => [
    name,
    ...classes.map((label) => {
      const row = rows.find((one) => one.observable === name && classLabel(one) === label);
      return withError(row?.value, row?.error);
    }),
  ]);
  const shown = [...new Set([classes[0], classes[classes.length >> 1]])];
  return [
    { title: "Hadrons against centrality", plots },
    ...shown.map((label) => ({
      title: `Hadrons in ${label}`,
      plots: hadronPlots(curves.filter((point) => classLabel(point) === label)),
    })),
    { title: "Observables", table: [["", ...classes], ...table] },
  ];
}

/** The comparisons that share a plot: one observable against centrality, or one class of it against p_T or eta. */
export const panelOf = (point: ComparedPoint): string =>
  point.x === undefined ? point.observable : `${point.observable} against ${point.x_name}, ${classLabel(point)}`;

/** For each panel, the data with the model, and their ratio. */
function comparisonSections(points: ComparedPoint[]): Section[] {
  if (points.length === 0) return [];
  const plots = [...new Set(points.map(panelOf))].flatMap((title) => {
    const own = points.filter((point) => panelOf(point) === title);
    const curve = (label: string, pick: (point: ComparedPoint) => [value: number, error: number]): PlotPoint[] =>
      own.map((point) => {
        const [value, error] = pick(point);
        return {
          label,
          x_name: point.x_name ?? CENTRALITY,
          x: point.x ?? (point.cent_low + point.cent_high) / 2,
          value,
          error,
        };
      });
    const values = [
      ...curve("ahydro", (p) => [p.model, p.model_error]),
      ...curve("data", (p) => [p.data, p.data_error]),
    ];
    const ratios = [
      ...curve("ahydro", (p) => [p.model / p.data, Math.abs(p.model_error / p.data)]),
      ...curve("data", (p) => [1, Math.abs(p.data_error / p.data)]),
    ];
    return [
      ...plotOf(title, values, /^(dN|dET|invariant)/.test(title) && own[0].x_name !== "eta"),
      ...plotOf(`${title}: ratio to data`, ratios),
    ];
  });
  return [
    {
      title: "Comparison with data",
      text: `Data: ${[...new Set(points.map(({ credit }) => credit))].join("; ")}`,
      plots,
    },
  ];
}

export function ensembleReport(summary: EnsembleSummary, curves: ClassPoint[], compared: ComparedPoint[] = []): string {
  const { events, finished, failed, missing, warnings, classes, observables, config } = summary;
  return reportDocument("ahydro ensemble", warnings, [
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
  ]);
}

/** For a folder that holds an ensemble's tables and nothing else. */
export const comparisonReport = (compared: ComparedPoint[]): string =>
  reportDocument("ahydro ensemble", [], comparisonSections(compared));
