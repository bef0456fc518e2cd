import { NUCLEI } from "../config/initial.js";
import { element } from "./dom.js";

/** A configuration as it was typed, before it is checked. */
export type Settings = Record<string, Record<string, unknown> | undefined>;

interface Control {
  label: string;
  key: string;
  /** The kinds of initial state that it applies to; all by default. */
  types?: string[];
  choices?: readonly string[];
  /** Shown while the key is left out. */
  hint?: string;
  /** For a key that is a list: its text, and the list from the numbers typed. */
  list?: { show(value: number[]): string; make(typed: number[]): number[] };
}

const SWITCH = ["false", "true"];

const GROUPS: Record<string, Control[]> = {
  System: [
    { label: "Projectile", key: "initial.projectile", types: ["glauber"], choices: NUCLEI, hint: "Pb" },
    { label: "Target", key: "initial.target", types: ["glauber"], choices: NUCLEI, hint: "Pb" },
    { label: "b (fm)", key: "initial.impact_parameter", types: ["glauber"], hint: "sampled" },
    {
      label: "Centrality (%)",
      key: "initial.centrality",
      types: ["glauber"],
      hint: "any",
      list: { show: (range) => range.join(", "), make: (range) => range },
    },
    { label: "Seed", key: "initial.seed", types: ["glauber"], hint: "0" },
    { label: "Event", key: "initial.event", types: ["trento"], hint: "first" },
    { label: "Quantity", key: "initial.quantity", types: ["trento"], choices: ["energy", "entropy"], hint: "energy" },
    { label: "File step (fm)", key: "initial.spacing", types: ["trento"], hint: "from file" },
    { label: "Normalization", key: "initial.normalization", types: ["glauber", "trento", "ipglasma"], hint: "default" },
    { label: "Start (fm)", key: "time.start", hint: "default" },
    { label: "End (fm)", key: "time.end", hint: "freeze-out" },
  ],
  Grid: [
    {
      label: "Cells: x, η",
      key: "grid.cells",
      hint: "automatic",
      list: { show: ([x, , z]) => `${x}, ${z}`, make: ([x, z = 1]) => [x, x, z] },
    },
    {
      label: "Step: x, η",
      key: "grid.spacing",
      hint: "automatic",
      list: { show: ([x, , z]) => `${x}, ${z}`, make: ([x, z = 0.25]) => [x, x, z] },
    },
  ],
  Medium: [
    { label: "Equation of state", key: "medium.eos", choices: ["hotqcd", "conformal"], hint: "hotqcd" },
    { label: "η/s", key: "medium.eta_over_s", hint: "0.2" },
    { label: "ζ/s", key: "medium.zeta_over_s", hint: "kinetic" },
    { label: "Freeze-out (GeV)", key: "freezeout.temperature", hint: "0.15" },
    { label: "Baryons", key: "medium.baryons", choices: SWITCH, hint: "false" },
  ],
  Hadrons: [{ label: "Rescattering", key: "hadrons.rescattering", choices: SWITCH, hint: "false" }],
};

function inputFor({ key, choices, hint, list }: Control, settings: Settings, onChange: () => void): HTMLElement {
  const [section, name] = key.split(".");
  const value = settings[section]?.[name];
  const text =
    value === undefined
      ? ""
      : list && Array.isArray(value)
        ? list.show(value)
        : typeof value === "object"
          ? JSON.stringify(value)
          : String(value);
  const input = choices
    ? element(
        "select",
        {},
        ...[...new Set([...choices, text || (hint as string)])].map((choice) =>
          element("option", { selected: choice === (text || hint) }, choice),
        ),
      )
    : element("input", { value: text, placeholder: hint });
  input.name = key;
  input.addEventListener("change", () => {
    const typed = input.value.trim();
    const table = { ...settings[section] };
    // What is not a number goes in as it is, so that the check of the configuration can say what is wrong.
    if (typed === "") delete table[name];
    else if (SWITCH.includes(typed)) table[name] = typed === "true";
    else
      table[name] = list
        ? list.make(typed.split(/[\s,x×]+/).map(Number))
        : Number.isNaN(Number(typed))
          ? typed
          : Number(typed);
    settings[section] = table;
    onChange();
  });
  return input;
}

/** Fills `form` with controls that edit `settings` in place. */
export function showSettings(form: HTMLElement, settings: Settings, onChange: () => void): void {
  const applies = ({ types }: Control): boolean => !types || types.includes(String(settings.initial?.type));
  form.replaceChildren(
    ...Object.entries(GROUPS).map(([title, controls]) =>
      element(
        "fieldset",
        {},
        element("legend", {}, title),
        ...controls
          .filter(applies)
          .map((control) =>
            element("label", { className: "setting" }, control.label, inputFor(control, settings, onChange)),
          ),
      ),
    ),
  );
}
