import type { HadronSettings } from "../../config/hadrons.js";
import { afterburnerWarnings } from "../../formats/for-others/afterburners.js";
import type { HadronState } from "../../formats/matter/hadron-state.js";
import { readHadronTable } from "../../formats/matter/hadron-table.js";
import { HadronGas } from "./gas.js";
import { builtInTable } from "./multiplets.js";
import { withConventionalDecays, withWeakDecays } from "./stability.js";

const builtIn = new Map<string, HadronGas>();

/** A state that lacks its parity has that of the built-in one with its id and its spin. */
function withParities(states: HadronState[]): HadronState[] {
  const known = new Map(builtInTable().map(({ id, spinStates, parity }) => [`${id} ${spinStates}`, parity]));
  return states.map((state) => ({ ...state, parity: state.parity ?? known.get(`${state.id} ${state.spinStates}`) }));
}

/** The gas of a user's table, or of the built-in one. */
export async function loadGas(settings: Partial<HadronSettings> = {}): Promise<HadronGas> {
  const { table, widths = true, decays = true, weak_decays: weak = false, formats = [] } = settings;
  const gasOf = (states: HadronState[], warnings: string[], name?: string): HadronGas =>
    new HadronGas(weak ? withWeakDecays(states) : states, widths, warnings, name);
  if (table === undefined) {
    const name = `gas${widths ? "" : "-poles"}${weak ? "-weak" : ""}`;
    const gas = builtIn.get(name) ?? gasOf(builtInTable(), [], name);
    builtIn.set(name, gas);
    return gas;
  }
  const warnings: string[] = [];
  const given = withParities(await readHadronTable(table, warnings, decays));
  const states = decays ? withConventionalDecays(given, table, warnings) : given;
  return gasOf(states, [...warnings, ...afterburnerWarnings(states, formats, decays, table)]);
}
