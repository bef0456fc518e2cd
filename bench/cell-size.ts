// The error and the cost of a named system against the size of its cells:  node dist/bench/cell-size.js [SYSTEM] [CELL...]
// The same ten events run at each size. The first size is the reference. Thermal pions are used, since they have no noise.

import { markdownTable } from "../src/formats/tables/markdown.js";
import { requestDevice, Simulation } from "../src/library/simulation.js";
import { range, sum } from "../src/math/numerics.js";
import "../src/hosts/node/index.js";
import { systemNamed } from "../src/config/systems.js";

const [name = "PbPb2760", ...given] = process.argv.slice(2);
const cells = given.length > 0 ? given.map(Number) : [0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
const { initial, medium, time, freezeout, safeguards, hadrons } = systemNamed(name).config;
const OBSERVABLES = ["dn_dy", "mean_pt", "v2", "v3", "v4"];
const EVENTS = 10;

const device = await requestDevice();
const rows: (string | number)[][] = [];
let reference: number[] | undefined;
for (const cell of cells) {
  const squares = OBSERVABLES.map(() => 0);
  let cpu = 0;
  for (const event of range(EVENTS)) {
    const simulation = await Simulation.create(
      {
        initial: { ...initial, event, centrality: [0, 60], centrality_sample: 400 },
        grid: { spacing: [cell, cell, 1] },
        spectra: { species: ["pion"], lambda_limit: hadrons?.lambda_limit },
        medium,
        time,
        freezeout,
        safeguards,
      },
      { device },
    );
    const before = process.cpuUsage();
    await simulation.run();
    cpu += sum(Object.values(process.cpuUsage(before))) / 1e6;
    const [pions] = (await simulation.spectra()).integrated;
    for (const [n, key] of OBSERVABLES.entries()) squares[n] += Number(pions[key]) ** 2;
    simulation.destroy();
  }
  reference ??= squares;
  const errors = reference.map((exact, n) => `${(100 * (Math.sqrt(squares[n] / exact) - 1)).toFixed(1)}%`);
  rows.push([cell, ...errors, (cpu / EVENTS).toPrecision(2)]);
}
device.destroy();
console.log(markdownTable([["cell (fm)", ...OBSERVABLES, "CPU s of the evolution"], ...rows]));
