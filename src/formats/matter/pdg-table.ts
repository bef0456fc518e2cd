// A table of hadrons, and its reader for the pdg.dat files of iSS, MUSIC and iS3D.

import { InputError } from "../../errors.js";
import { rounded, sum } from "../../math/numerics.js";
import type { Line } from "../tables/text.js";
import { fieldsOf, lineError, scanLines, toNumber } from "../tables/text.js";

export interface DecayChannel {
  ratio: number;
  /** PDG ids. */
  daughters: number[];
}

/** One charge state. The mass and the width are in GeV; a stable state has no channel. */
export interface HadronState {
  id: number;
  name: string;
  mass: number;
  width: number;
  spinStates: number;
  baryon: number;
  strangeness: number;
  charge: number;
  channels: DecayChannel[];
}

/** Adds the antiparticle of each state that has `needsOne` and is not yet listed. */
export function withAntiparticles(states: HadronState[], needsOne: (state: HadronState) => boolean): HadronState[] {
  const listed = new Set(states.map(({ id }) => id));
  const lacking = states.filter((state) => needsOne(state) && !listed.has(-state.id));
  for (const { id } of lacking) listed.add(-id);
  const conjugate = (id: number): number => (listed.has(-id) ? -id : id);
  const antiparticles = lacking.map((state) => ({
    ...state,
    id: -state.id,
    name: `anti-${state.name}`,
    baryon: 0 - state.baryon,
    strangeness: 0 - state.strangeness,
    charge: 0 - state.charge,
    channels: state.channels.map(({ ratio, daughters }) => ({ ratio, daughters: daughters.map(conjugate) })),
  }));
  return [...states, ...antiparticles];
}

const GREATEST_STATES = 5000;
const GREATEST_CHANNELS = 100_000;
/** Published tables have a few mistyped channels. Up to this share of a state's decays they are left out, with a warning. */
const TOLERATED_SHARE = 0.1;

type Located<T> = T & { line: Line };
type ReadState = Located<Omit<HadronState, "channels"> & { channels: Located<DecayChannel>[] }>;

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
  };
  if (state.mass > 50 || state.width > 2)
    throw lineError(path, line, `the mass and the width, ${state.mass} and ${state.width}, must be in GeV, not MeV`);
  if (state.spinStates < 1) throw lineError(path, line, `2J + 1 is ${state.spinStates}; it must be at least 1`);
  if (isHadron(state) && state.mass < 0.01)
    throw lineError(path, line, `a hadron needs a mass; this one has ${state.mass} GeV`);
  return state;
}

/** Photons and leptons are decay products, and no part of the gas. */
export const isHadron = ({ id }: { id: number }): boolean => Math.abs(id) >= 100;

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
      throw lineError(
        path,
        line,
        `has ${fields.length} fields; a state has 12 and a decay has 8. Is the file cut off?`,
      );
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
  return kept.map(({ ratio, daughters }) => ({ ratio: ratio / total, daughters }));
}

export async function readHadronTable(path: string, warnings: string[] = []): Promise<HadronState[]> {
  const read = await readStates(path);
  if (!read.some(isHadron)) throw new InputError(`${path}: holds no hadron`);
  const isCharged = ({ id, baryon, strangeness, charge }: HadronState): boolean =>
    id > 0 && (baryon !== 0 || strangeness !== 0 || charge !== 0);
  const byId = new Map(withAntiparticles(read, isCharged).map((state) => [state.id, state]));
  const states = read.map((state) => {
    const { line: _, ...plain } = state;
    return { ...plain, channels: checkedChannels(state, byId, path, warnings) };
  });
  return withAntiparticles(states, isCharged);
}
