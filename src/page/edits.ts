// The page's controls, and what each does to the settings. An edit also changes the keys that would contradict it.

import { NUCLEI } from "../config/initial.js";
import { isQcd, type MediumSettings } from "../config/medium.js";

type Table = Record<string, unknown>;
/** A configuration as it was typed, before it is checked. */
export type Settings = Record<string, Table | undefined>;

export interface Control {
  label: string;
  key: string;
  applies?(settings: Settings): unknown;
  choices?: readonly string[];
  /** Shown while the key is left out. */
  hint?: string;
  /** Where the key is not simply the number that is typed. */
  show?(value: number[]): string;
  make?(typed: number[]): unknown;
  /** Once it is set, these go. */
  replaces?: string[];
}

const SWITCH = ["false", "true"];

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const settingAt = (settings: Settings, key: string): unknown =>
  key.split(".").reduce<unknown>((table, name) => (isTable(table) ? table[name] : undefined), settings);

const typeIs =
  (...types: string[]) =>
  ({ initial }: Settings): boolean =>
    types.includes(String(initial?.type));
const hasEnergy = ({ initial }: Settings): unknown => initial?.collision_energy;
const isSampled = (settings: Settings): boolean => typeIs("glauber")(settings) && settings.initial?.model !== "optical";
const hasBulk = ({ medium }: Settings): boolean => medium?.eos !== "conformal";
const RANGE = {
  show: (range: number[]) => range.join("–"),
  make: (typed: number[]) => (typed.length === 1 ? typed[0] : typed),
};

/** A viscosity that is a table is edited by its height. */
const viscosity = (
  label: string,
  key: string,
  height: string,
  hint: string,
  applies = (_: Settings): boolean => true,
): Control[] => [
  { label, key, hint, applies: (settings) => applies(settings) && !isTable(settingAt(settings, key)) },
  {
    label: `${label}, ${height === "value" ? "at the kink" : "peak"}`,
    key: `${key}.${height}`,
    applies: (settings) => applies(settings) && isTable(settingAt(settings, key)),
  },
];

export const GROUPS: Record<string, Control[]> = {
  System: [
    { label: "Projectile", key: "initial.projectile", applies: typeIs("glauber"), choices: NUCLEI, hint: "Pb" },
    { label: "Target", key: "initial.target", applies: typeIs("glauber"), choices: NUCLEI, hint: "Pb" },
    {
      label: "b (fm)",
      key: "initial.impact_parameter",
      applies: typeIs("glauber"),
      hint: "sampled",
      ...RANGE,
      replaces: ["initial.centrality", "initial.centrality_sample"],
    },
    {
      label: "Centrality (%)",
      key: "initial.centrality",
      applies: isSampled,
      hint: "any",
      show: RANGE.show,
      // One number stands for a narrow class about it.
      make: (typed) => (typed.length === 1 ? [Math.max(typed[0] - 1, 0), Math.min(typed[0] + 1, 100)] : typed),
      replaces: ["initial.impact_parameter"],
    },
    { label: "Seed", key: "initial.seed", applies: typeIs("glauber"), hint: "0" },
    { label: "Event", key: "initial.event", applies: typeIs("trento"), hint: "first" },
    {
      label: "Quantity",
      key: "initial.quantity",
      applies: typeIs("trento"),
      choices: ["energy", "entropy"],
      hint: "energy",
    },
    { label: "File step (fm)", key: "initial.spacing", applies: typeIs("trento"), hint: "from file" },
    {
      label: "Normalization",
      key: "initial.normalization",
      applies: (settings) => typeIs("glauber", "trento", "ipglasma")(settings) && !hasEnergy(settings),
      hint: "default",
    },
    { label: "√s (GeV)", key: "initial.collision_energy", applies: hasEnergy },
    { label: "Start (fm)", key: "time.start", hint: "default" },
    { label: "End (fm)", key: "time.end", hint: "freeze-out" },
  ],
  Grid: [
    {
      label: "Cells: x, η",
      key: "grid.cells",
      hint: "automatic",
      show: ([x, , z]) => `${x}, ${z}`,
      make: ([x, z = 1]) => [x, x, z],
    },
    {
      label: "Step: x, η",
      key: "grid.spacing",
      hint: "automatic",
      show: ([x, , z]) => `${x}, ${z}`,
      make: ([x, z = 0.25]) => [x, x, z],
    },
  ],
  Medium: [
    {
      label: "Equation of state",
      key: "medium.eos",
      choices: ["hotqcd", "conformal"],
      hint: "hotqcd",
      applies: (settings) => !typeIs("gubser")(settings),
      replaces: ["medium.zeta_over_s", "medium.degeneracy"],
    },
    ...viscosity("η/s", "medium.eta_over_s", "value", "0.2"),
    ...viscosity("ζ/s", "medium.zeta_over_s", "maximum", "kinetic", hasBulk),
    { label: "Freeze-out (GeV)", key: "freezeout.temperature", hint: "0.15", replaces: ["freezeout.energy_density"] },
    {
      label: "or E (GeV/fm³)",
      key: "freezeout.energy_density",
      applies: ({ medium }) => medium?.baryons,
      replaces: ["freezeout.temperature"],
    },
    { label: "Baryons", key: "medium.baryons", choices: SWITCH, hint: "false", applies: hasEnergy },
  ],
  Hadrons: [
    {
      label: "Rescattering",
      key: "hadrons.rescattering",
      choices: SWITCH,
      hint: "false",
      applies: ({ medium }) => isQcd({ eos: medium?.eos ?? "hotqcd" } as MediumSettings),
    },
  ],
};

export function textOf({ key, show, choices }: Control, settings: Settings): string {
  const value = settingAt(settings, key);
  if (value === undefined) return "";
  if (choices === SWITCH) return String(Boolean(value));
  if (show && Array.isArray(value)) return show(value);
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** What cannot be read goes in as it is, so that the check of the configuration can say what is wrong. */
function settingFrom({ make }: Control, typed: string): unknown {
  if (SWITCH.includes(typed)) return typed === "true";
  if (make) {
    const numbers = typed
      .replace(/[[\]%]/g, "")
      .trim()
      .split(/(?<![eE])-|[\s,x×–]+|to/)
      .filter(Boolean)
      .map(Number);
    return numbers.length > 0 && numbers.every(Number.isFinite) && !typed.startsWith("-") ? make(numbers) : typed;
  }
  // A decimal comma is as good as a point.
  const number = Number(typed.replace(",", "."));
  if (!Number.isNaN(number)) return number;
  try {
    return JSON.parse(typed);
  } catch {
    return typed;
  }
}

function set(table: Table, [name, ...rest]: string[], value: unknown): void {
  if (rest.length > 0) {
    if (value !== undefined && !isTable(table[name])) table[name] = {};
    if (isTable(table[name])) set(table[name], rest, value);
  } else if (value === undefined) delete table[name];
  else table[name] = value;
}

/** An empty text leaves the key out, and with it a table that needs it. */
export function edited(settings: Settings, control: Control, text: string): Settings {
  const next = structuredClone(settings);
  const path = control.key.split(".");
  if (text.trim() === "") set(next, path.slice(0, 2), undefined);
  else {
    set(next, path, settingFrom(control, text.trim()));
    for (const key of control.replaces ?? []) set(next, key.split("."), undefined);
  }
  if (control.key === "initial.centrality" && next.initial?.centrality) next.initial.centrality_sample ??= 1000;
  return next;
}
