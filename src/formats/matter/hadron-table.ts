import { scanLines } from "../tables/text.js";
import type { HadronState } from "./hadron-state.js";
import { readPdgTable } from "./pdg-table.js";
import { isSmashState, readSmashTable } from "./smash-table.js";

/** A user's table of hadrons, in the form that its first line shows. With `decays`, it must have them. */
export async function readHadronTable(path: string, warnings: string[] = [], decays = true): Promise<HadronState[]> {
  let first: string[] = [];
  await scanLines(path, ({ data }) => {
    first = data.split(/\s+/);
    return data !== "";
  });
  return (isSmashState(first) ? readSmashTable : readPdgTable)(path, warnings, decays);
}
