import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/math/numerics.js";

/** Two tables in the layout of NEOS, for each quantity: a function of E and n. */
export function writeNeos(folder, quantities) {
  for (const [file, first, step] of [
    [1, 0, 0.02],
    [2, 2, 1],
  ])
    for (const [name, of] of Object.entries(quantities)) {
      const rows = range(101).map((j) =>
        range(41)
          .map((i) => of(first + j * step, 0.1 * i))
          .join(" "),
      );
      writeFileSync(join(folder, `neos${file}qs_${name}.dat`), `0 ${first}\n0.1 ${step} 40 100\n${rows.join("\n")}\n`);
    }
}
