// The figures of runs, ensembles and calibrations.

import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { FigureSpec, PlotSpec } from "../../src/plots/specs.js";
import { classLabel, comparisonSections } from "../../src/report/comparison-plots.js";
import type { Section } from "../../src/report/document.js";
import type { ClassPoint, ComparedPoint, Summary } from "../../src/report/summary.js";
import { type Drawing, plotOfSeries, readRows, type Series } from "./tables.js";

/** For each folder that has been compared with data, a panel for each pattern of observable, x and class. */
const compared =
  (...patterns: RegExp[]) =>
  (folder: string): PlotSpec[] => {
    const all = readRows<ComparedPoint>(join(folder, "comparison.csv"));
    return patterns.flatMap((pattern) => {
      const points = all.filter((point) =>
        pattern.test(`${point.observable} ${point.x_name ?? "-"} ${classLabel(point)}`),
      );
      const plots = (comparisonSections({ points })[0]?.plots ?? []) as PlotSpec[];
      return plots.slice(-1).map((plot) => ({
        ...plot,
        title: points[0].x_name ? `${basename(folder)}, ${plot.title}` : basename(folder),
      }));
    });
  };

const core = compared(/^(dNch_deta|dN_dy_(pion|kaon|proton)) -/, /^mean_pT_(pion|kaon|proton) -/, /^v[23]\{2\} -/);

const curveIn = (folder: string, observable: string): ClassPoint[] =>
  readRows<ClassPoint>(join(folder, "differential.csv")).filter((row) => row.observable === observable);

/** The folder of examples/off-diagonals.mjs. */
const offDiagonals: Drawing = async ([folder]) => {
  const classes = [...new Set(curveIn(join(folder, "full"), "v2{2}").map(classLabel))];
  const seriesOf = (title: string): Series[] =>
    ["v2{2}", "v3{2}"].flatMap((name, colour) =>
      ["full", "diagonal"].map((kind) => ({
        label: `${name}, ${kind === "full" ? "all six" : "diagonal only"}`,
        colour: colour + (kind === "full" ? 0 : 4),
        form: "band",
        dashed: kind !== "full",
        points: curveIn(join(folder, kind), name).filter((row) => classLabel(row) === title && row.x < 2.5),
      })),
    );
  return [
    classes.map((title) =>
      plotOfSeries({ title, yLabel: "Flow of charged hadrons", xLabel: "p_T (GeV)" }, seriesOf(title)),
    ),
  ];
};

/** Runs with [dileptons]. One without the off-diagonals is dashed. */
const quadrupole: Drawing = async (folders) => {
  const media = folders.map(
    (folder) => (JSON.parse(readFileSync(join(folder, "summary.json"), "utf8")) as Summary).config.medium,
  );
  const viscosities = [...new Set(media.map(({ eta_over_s }) => eta_over_s))];
  const seriesOf = (observable: string): Series[] =>
    media.map(({ eta_over_s, off_diagonals }, n) => ({
      label: off_diagonals ? `η/s = ${eta_over_s}` : "",
      colour: viscosities.indexOf(eta_over_s),
      dashed: !off_diagonals,
      points: curveIn(folders[n], observable).map(({ x, value }) => ({ x, value })),
    }));
  const common = { xLabel: "M (GeV)", credits: ["Dashed: without the off-diagonal pressures"] };
  return [
    [
      plotOfSeries({ ...common, title: "Quadrupole of the leptons" }, seriesOf("quadrupole_dilepton")),
      plotOfSeries({ ...common, title: "v₂ of the pairs" }, seriesOf("v2_dilepton")),
    ],
  ];
};

/** The first plots of a calibration's report. */
const viscosities: Drawing = async ([folder]) => {
  const [, json] = /id="figures">(.*?)<\/script>/s.exec(readFileSync(join(folder, "report.html"), "utf8")) ?? [];
  return [(JSON.parse(json) as Section[]).find(({ plots }) => plots)?.plots as FigureSpec[]];
};

export const OF_RESULTS: Record<string, Drawing> = {
  core: async (folders) => folders.map(core),
  spectra: async (folders) =>
    folders.map(
      compared(/^invariant_yield_(pion|kaon|proton)\+ pT 0–5%/, /^v2\{2\} pT 30–40%/, /^dN_dy_(Lambda|Xi|Omega) -/),
    ),
  pseudorapidity: async (folders) => [folders.flatMap(compared(/^dNch_deta eta 0–/))],
  "off-diagonals": offDiagonals,
  quadrupole,
  viscosities,
};
