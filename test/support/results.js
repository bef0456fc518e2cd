import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";

/** The two runs wrote the same bytes. */
export function expectSameResults(
  a,
  b,
  names = ["history.csv", "fields.h5", "surface.h5", "surface.music.dat", "summary.json"],
) {
  for (const name of names) expect(readFileSync(join(a, name)).equals(readFileSync(join(b, name))), name).toBe(true);
}
