// The cascade's own cross sections, for a test and for the manual's figure.

import { dispatchOnce } from "../src/gpu/dispatch.js";
import { compile, layoutOf } from "../src/gpu/kernel.js";
import { DECAY_CONSTANTS, decayTables } from "../src/hadrons/gas/decay-tables.js";
import type { HadronGas } from "../src/hadrons/gas/gas.js";
import { momentumOfPair } from "../src/hadrons/gas/line-shapes.js";

/** The total, in mb, of each pair of PDG ids at each sqrt(s). It is 0 below threshold. */
export async function crossSections(
  device: GPUDevice,
  gas: HadronGas,
  pairs: number[][],
  masses: number[],
): Promise<number[][]> {
  const constants = { RESCATTERING: true, ANNIHILATION: true, ...DECAY_CONSTANTS };
  const kernel = await compile(device, "total-cross-sections", "totalCrossSections", { constants });
  const encounters = pairs.flatMap((ids) => {
    const [a, b] = ids.map((id) => gas.indexOf(id));
    const [ma, mb] = [a, b].map((n) => gas.species[n].mass);
    return masses.map((mass) => ({ kinds: [a, b], mass, k: momentumOfPair(mass, ma, mb), kinetic: mass - ma - mb }));
  });
  const totals = new Float32Array(
    await dispatchOnce(device, kernel, encounters.length, 4 * encounters.length, (memory) => ({
      ...decayTables(memory, gas, "all", true).resources,
      encounters: memory.storage("encounters", layoutOf("total-cross-sections", "Given").packAll(encounters)),
    })),
  );
  return pairs.map((_, n) => Array.from(totals.subarray(n * masses.length, (n + 1) * masses.length)));
}
