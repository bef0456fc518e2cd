// Writes the tables that nearly every run needs, so that no run has to build them.

import { mkdirSync, writeFileSync } from "node:fs";
import { buildFixedTables, prebuiltName } from "../src/hadrons/gas/fixed-tables.js";
import { PREBUILT_LINES } from "../src/hadrons/gas/gas.js";
import { loadGas } from "../src/hadrons/gas/load-gas.js";
import { builtInTable, PREBUILT_STATES } from "../src/hadrons/gas/multiplets.js";
import { buildTaylorTables } from "../src/kinetic/taylor-tables.js";
import { equilibriumOf } from "../src/medium/equilibrium.js";
import { PREBUILT_TABLE } from "../src/method/taylor-buffers.js";
import { latticeSubstance, PREBUILT_MEDIUM } from "../src/setup/matter.js";

const write = (name: string, table: NodeJS.ArrayBufferView): void => writeFileSync(`dist/prebuilt/${name}`, table);

mkdirSync("dist/prebuilt");
write(PREBUILT_TABLE, buildTaylorTables("boltzmann").coefficients);
write(PREBUILT_MEDIUM, equilibriumOf(latticeSubstance(true)));
write(PREBUILT_STATES, new TextEncoder().encode(JSON.stringify(builtInTable())));
write(PREBUILT_LINES, (await loadGas()).lines.packed);
for (const weak_decays of [false, true]) {
  const gas = await loadGas({ weak_decays });
  for (const baryons of [false, true]) write(prebuiltName(gas, baryons), buildFixedTables(gas, baryons));
}
