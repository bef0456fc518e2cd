// The figures that take no stored results.

import { crossSections } from "../../bench/cross-sections.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { type ConfigInput, requestDevice, Simulation } from "../../src/index.js";
import { centres, type Grid } from "../../src/math/grid.js";
import { range } from "../../src/math/numerics.js";
import { shortNumber } from "../../src/plots/notation.js";
import { type Drawing, plotOfSeries, readRows, type Series } from "./tables.js";

// biome-ignore format: one row for each panel
const PANELS: { span: number[]; pairs: Record<string, number[]> }[] = [
  { span: [1.1, 2.2], pairs: { "π⁺ p": [211, 2212], "π⁻ p": [-211, 2212] } },
  { span: [1.46, 2.3], pairs: { "K⁻ p": [-321, 2212], "K⁺ p": [321, 2212] } },
  { span: [1.9, 3], pairs: { "anti-p p": [-2212, 2212], "n p": [2112, 2212], "p p": [2212, 2212] } },
];

const totalCrossSections: Drawing = async () => {
  const device = await requestDevice();
  const measured = readRows("test/reference/cross-sections.csv");
  const panels = [];
  for (const { span, pairs } of PANELS) {
    const masses = range(200).map((n) => span[0] + (n * (span[1] - span[0])) / 199);
    const totals = await crossSections(device, await loadGas(), Object.values(pairs), masses);
    const series = Object.entries(pairs).flatMap(([label, [a, b]], colour): Series[] => [
      { label, colour, points: masses.map((x, n) => ({ x, value: totals[colour][n] })) },
      {
        label: "",
        colour,
        form: "points",
        points: measured
          .filter((row) => row.a === a && row.b === b && row.mass > span[0] && row.mass < span[1])
          .map(({ mass, total, scatter }) => ({ x: mass, value: total, error: scatter })),
      },
    ]);
    panels.push(
      plotOfSeries(
        { title: "σ (mb)", xLabel: "√s (GeV)", credits: ["Data: Particle Data Group (2012), binned"] },
        series,
      ),
    );
  }
  return [panels];
};

const boltzmann: Drawing = async () => {
  const exact = readRows("test/reference/boltzmann-ellipse.csv");
  const grid: Grid = { coordinates: "milne", boundary: "outflow", cells: [110, 128, 1], spacing: [0.15, 0.15, 1] };
  const energyDensity = [...centres(grid, 1)].flatMap((y) =>
    [...centres(grid, 0)].map((x) => 60 * Math.exp((-x * x) / 2 - (y * y) / 4.5)),
  );
  const titles = { transverse_energy: "Transverse energy (GeV)", momentum_anisotropy: "Momentum anisotropy" };
  const series: Record<keyof typeof titles, Series[]> = { transverse_energy: [], momentum_anisotropy: [] };
  for (const [colour, eta_over_s] of [...new Set(exact.map((row) => row.eta_over_s))].entries()) {
    const config: ConfigInput = {
      grid,
      time: { start: 0.2, end: 4 },
      medium: { eos: "conformal", eta_over_s },
      initial: { type: "fields" },
    };
    const simulation = await Simulation.create(config, { fields: { energyDensity } });
    await simulation.run();
    for (const name of Object.keys(titles) as (keyof typeof titles)[])
      series[name].push(
        {
          label: `η/s = ${shortNumber(eta_over_s)}`,
          colour,
          points: simulation.history.map((row) => ({ x: row.time, value: row[name] })),
        },
        {
          label: "",
          colour,
          form: "points",
          points: exact
            .filter((row) => row.eta_over_s === eta_over_s)
            .map((row) => ({ x: row.time, value: row[name] })),
        },
      );
    simulation.destroy();
  }
  const credits = ["Lines: ahydro. Points: the exact Boltzmann equation"];
  return [
    Object.entries(titles).map(([name, title]) =>
      plotOfSeries({ title, xLabel: "τ (fm)", credits }, series[name as keyof typeof titles]),
    ),
  ];
};

export const COMPUTED: Record<string, Drawing> = { "cross-sections": totalCrossSections, boltzmann };
