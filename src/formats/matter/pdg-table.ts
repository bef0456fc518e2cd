// The pdg.dat files of iSS, MUSIC and iS3D.

import { InputError } from "../../errors.js";
import { rounded, sum } from "../../math/numerics.js";
import type { Line } from "../tables/text.js";
import { fieldsOf, lineError, scanLines, toNumber } from "../tables/text.js";
import type { DecayChannel, HadronState } from "./hadron-state.js";
import { isHadron, normalised, withAntiparticles } from "./hadron-state.js";

const GREATEST_STATES = 5000;
const GREATEST_CHANNELS = 100_000;
/** Published tables have a few mistyped channels. Up to this share of a state's decays they are left out, with a warning. */
const TOLERATED_SHARE = 0.1;

type Located<T> = T & { line: Line };
type ReadState = Located<Omit<HadronState, "channels"> & { channels: Located<DecayChannel>[]; announced: number }>;

function numberIn(field: string, what: string, line: Line, path: string, whole = false): number {
  const value = toNumber(field);
  if (whole ? Number.isInteger(value) && Math.abs(value) < 2 ** 31 : value >= 0 && Number.isFinite(value)) return value;
  throw lineError(
    path,
    line,
    `${what} is "${field.slice(0, 40)}", not ${whole ? "a whole number" : "a number from 0 up"}`,
  );
}

/** id, name, mass, width, 2J + 1, B, S, C, b, isospin, Q, channels */
function stateOf(fields: string[], line: Line, path: string): ReadState {
  const whole = (column: number, what: string): number => numberIn(fields[column], what, line, path, true);
  const state = {
    line,
    id: whole(0, "the id"),
    name: fields[1],
    mass: numberIn(fields[2], "the mass", line, path),
    width: numberIn(fields[3], "the width", line, path),
    spinStates: whole(4, "2J + 1"),
    baryon: whole(5, "the baryon number"),
    strangeness: whole(6, "the strangeness"),
    charge: whole(10, "the charge"),
    channels: [],
    announced: toNumber(fields[11]),
  };
  if (state.mass > 50 || state.width > 2)
    throw lineError(path, line, `the mass and the width, ${state.mass} and ${state.width}, must be in GeV, not MeV`);
  if (state.spinStates < 1) throw lineError(path, line, `2J + 1 is ${state.spinStates}; it must be at least 1`);
  if (isHadron(state) && state.mass < 0.01)
    throw lineError(path, line, `a hadron needs a mass; this one has ${state.mass} GeV`);
  return state;
}

/** Why a line is neither a state nor a decay. */
function misfitOf({ length }: string[], afterState: boolean): string {
  const counts = `has ${length} fields; in a pdg.dat a state has 12 and a decay has 8`;
  if (afterState) return length < 12 ? `${counts}. Is the file cut off?` : counts;
  const kind = length === 14 ? "It looks like the list.dat of Thermal-FIST, which is not read. " : "";
  return `${counts}. ${kind}hadrons.table takes a pdg.dat, or the particles.txt of SMASH`;
}

async function readStates(path: string): Promise<ReadState[]> {
  const states = new Map<number, ReadState>();
  let current: ReadState | undefined;
  let channels = 0;
  await scanLines(path, (line) => {
    if (!line.data) return;
    // The counts of channels and daughters are wrong in some tables, so lines are told apart by their fields.
    const fields = fieldsOf(line.data);
    if (fields.length === 12) {
      current = stateOf(fields, line, path);
      if (states.has(current.id))
        throw lineError(path, line, `the id ${current.id} is already on line ${states.get(current.id)?.line.number}`);
      states.set(current.id, current);
    } else if (fields.length === 8) {
      if (toNumber(fields[0]) !== current?.id)
        throw lineError(path, line, `is a decay of ${fields[0].slice(0, 40)}, but does not follow that state's line`);
      const daughters = fields
        .slice(3)
        .map((field) => numberIn(field, "a daughter", line, path, true))
        .filter((id) => id !== 0);
      if (daughters.length === 0) throw lineError(path, line, "the decay has no daughter");
      current.channels.push({ line, ratio: numberIn(fields[2], "the branching ratio", line, path), daughters });
      channels++;
    } else {
      throw lineError(path, line, misfitOf(fields, current !== undefined));
    }
    if (states.size > GREATEST_STATES || channels > GREATEST_CHANNELS)
      throw lineError(path, line, `the limits are ${GREATEST_STATES} states and ${GREATEST_CHANNELS} decays`);
  });
  return [...states.values()];
}

/** The strong and electromagnetic channels of a state, with ratios that add up to 1. */
function checkedChannels(
  state: ReadState,
  byId: Map<number, HadronState>,
  path: string,
  warnings: string[],
): DecayChannel[] {
  const listed = sum(state.channels.map(({ ratio }) => ratio));
  if (listed > 1.5)
    throw lineError(path, state.line, `the branching ratios of ${state.name} add up to ${rounded(listed, 4)}, not 1`);
  const kept: DecayChannel[] = [];
  let mistyped = 0;
  for (const { line, ratio, daughters } of state.channels) {
    const unknown = daughters.find((id) => !byId.has(id));
    if (unknown !== undefined) throw lineError(path, line, `the daughter ${unknown} is not in the table`);
    const conserves = (key: "baryon" | "charge" | "strangeness"): boolean =>
      sum(daughters.map((id) => byId.get(id)?.[key] ?? 0)) === state[key];
    if (!conserves("baryon") || !conserves("charge")) {
      mistyped += ratio;
      const error = lineError(
        path,
        line,
        `this decay of ${state.name} does not conserve ${conserves("charge") ? "baryon number" : "charge"}`,
      );
      if (mistyped > TOLERATED_SHARE * listed) throw error;
      warnings.push(`${error.message}, and is left out`);
      continue;
    }
    const neutralKaon = state.id === 310 || state.id === 130;
    const weak =
      neutralKaon || !conserves("strangeness") || daughters.some((id) => [12, 14, 16].includes(Math.abs(id)));
    if (ratio > 0 && !weak && !daughters.includes(state.id)) kept.push({ ratio, daughters });
  }
  const total = sum(kept.map(({ ratio }) => ratio));
  // What is left beside weak decays is a rare channel of a long-lived state.
  if (total < 0.5 * listed) return [];
  return normalised(kept);
}

/** With `decays`, a list of states whose channels are in another file is refused. */
export async function readPdgTable(path: string, warnings: string[] = [], decays = true): Promise<HadronState[]> {
  const read = await readStates(path);
  if (!read.some(isHadron)) throw new InputError(`${path}: holds no hadron`);
  const waiting = read.find(({ announced, width }) => announced > 0 && width > 1e-3);
  if (decays && waiting && read.every(({ channels }) => channels.length === 0))
    throw lineError(
      path,
      waiting.line,
      `the table announces decays and lists none: ${waiting.name} has a width of ${waiting.width} GeV and no channel. Take the file that has the decays too, or set hadrons.decays = false`,
    );
  const isCharged = ({ id, baryon, strangeness, charge }: HadronState): boolean =>
    id > 0 && (baryon !== 0 || strangeness !== 0 || charge !== 0);
  const byId = new Map(withAntiparticles(read, isCharged).map((state) => [state.id, state]));
  const states = read.map((state) => {
    const { line: _, announced: __, ...plain } = state;
    return { ...plain, channels: checkedChannels(state, byId, path, warnings) };
  });
  return withAntiparticles(states, isCharged);
}
