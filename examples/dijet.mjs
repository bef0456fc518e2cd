// The hadrons of a dijet's wake: those of an event with the jets, less those of the same event without.
//   node examples/dijet.mjs [CONFIG.toml]
import { readFileSync } from "node:fs";
import { Simulation } from "ahydro";
import { parse } from "smol-toml";

const BINS = 8;
const config = parse(readFileSync(process.argv[2] ?? new URL("dijet.toml", import.meta.url), "utf8"));

/** The p_T of one sample's hadrons within |eta| < 1, in bins of the angle from the x axis, with its variance. */
async function flowOfMomentum(settings) {
  const simulation = await Simulation.create(settings);
  await simulation.run();
  const sums = new Array(BINS).fill(0);
  const squares = new Array(BINS).fill(0);
  const { observables, four_momentum } = await simulation.hadrons(({ momentum }) => {
    for (let at = 0; at < momentum.length; at += 4) {
      const pt = Math.hypot(momentum[at + 1], momentum[at + 2]);
      if (Math.abs(momentum[at + 3]) > Math.sinh(1) * pt) continue;
      const bin = Math.min(
        Math.floor((BINS * Math.abs(Math.atan2(momentum[at + 2], momentum[at + 1]))) / Math.PI),
        BINS - 1,
      );
      sums[bin] += pt;
      squares[bin] += pt * pt;
    }
  });
  simulation.destroy();
  return {
    pt: sums.map((sum) => sum / observables.samples),
    variance: squares.map((square) => square / observables.samples ** 2),
    surface: four_momentum.surface,
    deposited: simulation.sources?.four_momentum,
  };
}

const jets = await flowOfMomentum(config);
const plain = await flowOfMomentum({ ...config, source: undefined });

const show = ([E, px]) => `E = ${E.toFixed(1)}, px = ${px.toFixed(1)} GeV`;
console.log(`deposited: ${show(jets.deposited)}`);
console.log(`gained by the freeze-out surface: ${show(jets.surface.map((p, mu) => p - plain.surface[mu]))}`);
console.log("\n| angle (degrees) | p_T of the wake (GeV) |\n| --- | --- |");
for (const [bin, pt] of jets.pt.entries()) {
  const error = Math.sqrt(jets.variance[bin] + plain.variance[bin]);
  console.log(
    `| ${(180 * bin) / BINS} to ${(180 * (bin + 1)) / BINS} | ${(pt - plain.pt[bin]).toFixed(2)} ± ${error.toFixed(2)} |`,
  );
}
