import { readNumberTable } from "../src/formats/tables/number-table.js";
import { range } from "../src/math/numerics.js";
import type { Folder } from "../src/platform/store.js";
import { demand, type Stopwatch } from "./timing.js";

export interface ReadingFigures {
  megabytes: number;
  seconds: number;
}

/** A text file of the usual size, 100,000 cells in 18 columns, and one of ten times that. */
export async function measureReading(folder: Folder, watch: Stopwatch, quick = false): Promise<ReadingFigures[]> {
  const row = new TextEncoder().encode(
    `${range(18)
      .map((n) => Math.sin(n).toExponential(5))
      .join(" ")}\n`.repeat(1000),
  );
  const figures: ReadingFigures[] = [];
  folder.create();
  for (const thousands of quick ? [1, 10] : [100, 1000]) {
    const name = `${thousands}.dat`;
    for (let n = 0; n < thousands; n++) folder.append(name, row);
    const lap = watch.start();
    const { rows } = await readNumberTable(folder.path(name), { greatestValues: 2 ** 26 });
    figures.push({ megabytes: folder.size(name) / 1e6, seconds: lap().wall });
    demand("the rows that were read", Math.abs(rows - 1000 * thousands), 1);
    folder.remove(name);
  }
  return figures;
}
