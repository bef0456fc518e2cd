import { type MediumSettings, mediumSection } from "../config/medium.js";
import { keysOf, setParameter } from "../config/parameters.js";
import { percent, quantile, range, rounded, sum } from "../math/numerics.js";
import { Random } from "../math/random.js";
import { viscosityAt } from "../medium/transport.js";
import { shortNumber } from "../plots/notation.js";
import type { CornerSpec, Curve, PlotSpec } from "../plots/specs.js";
import { plainSymbol } from "../plots/symbols.js";
import { comparisonSections } from "./comparison-plots.js";
import { reportDocument } from "./document.js";
import type { ComparedPoint } from "./summary.js";

interface Parameter {
  key: string;
  /** Of its prior. */
  low: number;
  high: number;
  median: number;
  interval_90: number[];
  best: number;
  r_hat: number;
}

export interface Calibration {
  parameters: Parameter[];
  samples: number[][];
  emulator: { r2: number; coverage: number; checked_on: string };
  /** Of the first scan. `coverage` is the share of the intervals that hold the truth. */
  closure: { trials: number; coverage: number; recovered: { key: string; truth: number; interval_90: number[] }[] };
  acceptance: number;
  /** The model is the posterior's 90% interval. */
  observables: ComparedPoint[];
  /** By parameter: what a tenth of its range does to each observable, at the posterior's median. */
  changes: number[][];
  warnings: string[];
}

const TEMPERATURES = range(26).map((n) => (15 + n) / 100);

const shortName = (key: string): string =>
  key
    .replace(/\b(medium|initial)\./g, "")
    .replace("zeta_over_s.", "ζ/s ")
    .replace("eta_over_s.", "η/s ")
    .replace("temperature", "T");

const corner = ({ parameters, samples }: Calibration): CornerSpec => ({
  kind: "corner",
  title: "The posterior",
  axes: parameters.map(({ key, low, high }) => ({ label: shortName(key), range: [low, high] })),
  samples: samples.map((x) => x.map((value) => rounded(value, 4))),
});

const closurePlots = ({ parameters, closure }: Calibration): PlotSpec[] =>
  parameters.flatMap(({ key }) => {
    const own = closure.recovered.filter((one) => one.key === key).sort((a, b) => a.truth - b.truth);
    const x = own.map(({ truth }) => truth);
    const found: Curve = {
      label: "90% interval",
      form: "points",
      values: own.map(({ interval_90: [from, to] }) => (from + to) / 2),
      errors: own.map(({ interval_90: [from, to] }) => (to - from) / 2),
    };
    const curves = [found, { label: "truth", dashed: true, colour: 7, values: x }];
    return own.length > 0 ? [{ title: "recovered", xLabel: `true ${key}`, x, curves }] : [];
  });

/** The 90% bands of a viscosity against T. None unless the parameters, over `medium`, make a whole one. */
function viscosityPlot(
  name: "eta_over_s" | "zeta_over_s",
  { parameters, samples }: Calibration,
  medium?: MediumSettings,
): PlotSpec[] {
  const isOwn = ({ key }: Parameter): boolean => keysOf(key).some((one) => one.startsWith(`medium.${name}`));
  const curveAt = (x: number[]): number[] | undefined => {
    const table = { medium: { [name]: structuredClone(medium?.[name]) } };
    for (const [k, parameter] of parameters.entries()) if (isOwn(parameter)) setParameter(table, parameter.key, x[k]);
    const viscosity = mediumSection.safeParse(table.medium).data?.[name];
    return viscosity === undefined ? undefined : TEMPERATURES.map((T) => viscosityAt(viscosity, T));
  };
  const band = (label: string, colour: number, points: number[][]): Curve => {
    const curves = points.map(curveAt).filter((curve) => curve !== undefined);
    const [from, to] = [0.05, 0.95].map((share) =>
      TEMPERATURES.map((_, n) =>
        quantile(
          curves.map((curve) => curve[n]),
          share,
        ),
      ),
    );
    return {
      label,
      colour,
      form: "band",
      values: from.map((x, n) => (x + to[n]) / 2),
      errors: from.map((x, n) => (to[n] - x) / 2),
    };
  };
  if (!parameters.some(isOwn) || !curveAt(samples[0])) return [];
  const random = new Random(0);
  const prior = range(1000).map(() => parameters.map(({ low, high }) => random.uniform(low, high)));
  const curves = [band("prior, 90%", 7, prior), band("posterior, 90%", 0, samples)];
  return [{ title: name === "eta_over_s" ? "η/s" : "ζ/s", xLabel: "T (GeV)", x: TEMPERATURES, curves }];
}

function sensitivities({ parameters, observables, changes }: Calibration): (string | number)[][] {
  const names = [...new Set(observables.map(({ observable }) => observable))];
  const rows = parameters.map(({ key }, k) => {
    const of = (name: string): string => {
      const pulls = observables.flatMap((point, n) =>
        point.observable === name ? [changes[k][n] / point.data_error] : [],
      );
      return shortNumber(Math.round((10 * sum(pulls)) / pulls.length) / 10);
    };
    return [key, ...names.map(of)];
  });
  return [["", ...names.map(plainSymbol)], ...rows];
}

export function calibrationReport(calibration: Calibration, medium?: MediumSettings): string {
  const { parameters, emulator, closure, observables, warnings } = calibration;
  const viscosities = (["eta_over_s", "zeta_over_s"] as const).flatMap((name) =>
    viscosityPlot(name, calibration, medium),
  );
  const rows = parameters.map(({ key, median, interval_90, best, r_hat }) => [
    key,
    ...[median, ...interval_90, best].map((x) => shortNumber(x)),
    r_hat.toFixed(3),
  ]);
  return reportDocument(`A calibration of ${parameters.length} parameters`, warnings, [
    { title: "Parameters", table: [["", "median", "5%", "95%", "best", "R-hat"], ...rows] },
    ...(viscosities.length > 0 ? [{ title: "Viscosities", plots: viscosities }] : []),
    {
      title: "The posterior",
      note: "Each axis spans its prior. The regions hold 68% and 95%.",
      plots: [corner(calibration)],
    },
    ...comparisonSections({ points: observables }, "the posterior's 90% intervals"),
    {
      title: "Sensitivity",
      note: "What a tenth of a parameter's range does to an observable, in units of the data's errors.",
      table: sensitivities(calibration),
    },
    {
      title: "The emulator",
      table: [
        ["checked on", "median R²", "within the 90% intervals"],
        [emulator.checked_on, emulator.r2.toFixed(3), `${(100 * emulator.coverage).toFixed(0)}%`],
      ],
    },
    {
      title: "The closure test",
      note: `In turn, ${closure.trials} points of the design were kept from the emulator and taken for the data. Of the 90% intervals, ${percent(closure.coverage)} hold the truth.`,
      plots: closurePlots(calibration),
    },
  ]);
}
