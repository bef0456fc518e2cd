// The sets of hadrons over which the device sums p_T^k e^(i n phi): those of `hadrons.cuts`, and the user's.

import type { HadronSettings } from "../../config/hadrons.js";
import { CHARGED, GREATEST_HARMONIC, GREATEST_POWER, type SelectionSettings } from "../../config/selections.js";
import { InputError } from "../../errors.js";
import type { HadronState } from "../../formats/matter/hadron-state.js";
import { FAMILIES } from "./families.js";

/** The selections that the cuts make. A user's name cannot have a slash. */
export const OF_CUTS = {
  flow: "cuts/flow",
  /** For the mean p_T of an event. */
  soft: "cuts/soft",
  /** In 3+1D: on either side of `flow_gap`, and within `reference_eta`. */
  behind: "cuts/behind",
  ahead: "cuts/ahead",
  backward: "cuts/backward",
  forward: "cuts/forward",
};

export interface Selection extends Omit<SelectionSettings, "species"> {
  name: string;
  takes(state: HadronState): boolean;
  /** How many k and n are summed, from 0 on. */
  powers: number;
  harmonics: number;
}

const ALL_SUMS = { powers: GREATEST_POWER + 1, harmonics: GREATEST_HARMONIC + 1 };
const isCharged = ({ charge }: HadronState): boolean => charge !== 0;

/** A family's name takes both charges, as in dN_dy_pion. */
const NAMED = new Map<string, Selection["takes"]>([
  ["all", () => true],
  ["charged", isCharged],
  ["neutral", ({ charge }) => charge === 0],
  ["positive", ({ charge }) => charge > 0],
  ["negative", ({ charge }) => charge < 0],
  ...Object.entries({
    ...Object.fromEntries(
      (["pion", "kaon", "proton"] as const).flatMap((name) => [
        [name, [FAMILIES[name], -FAMILIES[name]]],
        [`${name}+`, [FAMILIES[name]]],
        [`${name}-`, [-FAMILIES[name]]],
      ]),
    ),
    antiproton: [-FAMILIES.proton],
    neutron: [2112, -2112],
    photon: [22],
    Lambda: [FAMILIES.Lambda],
    Lambda_bar: [-FAMILIES.Lambda],
    Xi: [FAMILIES.Xi, -FAMILIES.Xi],
    Omega: [FAMILIES.Omega, -FAMILIES.Omega],
    phi: [FAMILIES.phi],
  }).map(([name, ids]): [string, Selection["takes"]] => [name, ({ id }) => ids.includes(id)]),
]);

function testFor(wanted: string | number): Selection["takes"] {
  const lower = String(wanted).toLowerCase();
  const named = [...NAMED].find(([name]) => name.toLowerCase() === lower)?.[1];
  return named ?? (({ id, name }) => id === Number(wanted) || name === wanted);
}

/** Refuses a species that the table lacks. Gives a warning for one that never is a final hadron. */
export function checkSpecies(
  { selections = {}, decays }: HadronSettings,
  states: HadronState[],
  source: string,
): string[] {
  return Object.entries(selections).flatMap(([name, { species }]) =>
    [species].flat().flatMap((wanted) => {
      const found = states.filter(testFor(wanted));
      const key = `hadrons.selections.${name}.species has ${JSON.stringify(wanted)}`;
      if (found.length === 0)
        throw new InputError(
          `${source}: ${key}; expected a PDG id or a name of the table of hadrons, or one of ${[...NAMED.keys()].join(", ")}`,
        );
      return decays && found.every(({ channels }) => channels.length > 0)
        ? [`${key}, which decays; a selection takes only final hadrons`]
        : [];
    }),
  );
}

/** Those of the cuts come first. */
export function selectionsOf(
  { cuts, selections = {}, rapidity_range }: HadronSettings,
  invariant: boolean,
): Selection[] {
  const {
    flow_eta: edge,
    flow_gap: gap,
    flow_pt: pt,
    reference_eta: [near, far],
  } = cuts;
  const charged = (name: string, eta: [number, number], harmonics: number): Selection => ({
    name,
    takes: isCharged,
    eta,
    pt,
    powers: 1,
    harmonics,
  });
  const all: Selection[] = [
    { ...charged(OF_CUTS.flow, [-edge, edge], 0), ...ALL_SUMS },
    { ...charged(OF_CUTS.soft, [-edge, edge], 1), pt: cuts.fluctuation_pt, powers: 2 },
  ];
  if (!invariant) all.push(charged(OF_CUTS.backward, [-far, -near], 4), charged(OF_CUTS.forward, [near, far], 4));
  if (!invariant && gap > 0)
    all.push(charged(OF_CUTS.behind, [-edge, -gap / 2], 7), charged(OF_CUTS.ahead, [gap / 2, edge], 7));
  // Without a window, a boost-invariant selection has the range of a particle list.
  const reach = invariant ? rapidity_range / 2 : 1e30;
  for (const [name, { species, ...windows }] of Object.entries(selections)) {
    const tests = [species].flat().map(testFor);
    const rapidity = windows.eta ? undefined : (windows.rapidity ?? [-reach, reach]);
    all.push({ name, takes: (state) => tests.some((takes) => takes(state)), ...windows, rapidity, ...ALL_SUMS });
  }
  return all;
}

export const isOfCuts = ({ name }: Selection): boolean => Object.values(OF_CUTS).includes(name);

export function selectionNamed(selections: Selection[], name: string): Selection | undefined {
  const found = selections.find((selection) => selection.name === name);
  return found ?? (name === CHARGED ? selectionNamed(selections, OF_CUTS.flow) : undefined);
}
