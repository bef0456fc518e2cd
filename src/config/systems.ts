// Named collision systems. docs/data.md says how they were tuned, and how well they do.

import { InputError } from "../errors.js";
import { MEDIUM_KEYS } from "./medium.js";
import { toToml } from "./parse.js";
import type { ConfigInput } from "./schema.js";
import { configSchema } from "./schema.js";

type Glauber = Omit<ConfigInput["initial"], "type">;

/** What was tuned on Pb+Pb at 2.76 TeV, and holds for every system. */
function tuned(beams: Glauber, cell = 0.3): ConfigInput {
  return {
    initial: {
      type: "glauber",
      model: "monte-carlo",
      seed: 0,
      quantity: "entropy",
      nucleon_width: 0.7,
      nucleon_min_distance: 1.0,
      reduced_thickness: 0,
      fluctuation: 1.0,
      centrality_sample: 20_000,
      ...beams,
    },
    grid: { spacing: [cell, cell, 0.4] },
    time: { start: 0.4 },
    medium: { eos: "hotqcd", eta_over_s: 0.11 },
    freezeout: { temperature: 0.14, emit_corona: true },
    hadrons: { lambda_limit: 1.5 },
    safeguards: { vacuum_energy: 1e-4 },
    ensemble: { events_per_class: 20, centrality: [0, 5, 10, 20, 30, 40, 50, 60, 70], keep: "observables" },
  };
}

const LEAD_2760: Glauber = { projectile: "Pb", target: "Pb", cross_section: 6.4, normalization: 66 };

export const SYSTEMS: Record<string, { about: string; config: ConfigInput }> = {
  PbPb2760: { about: "Pb+Pb at 2.76 TeV, tuned to ALICE's yields, mean pT, v2 and v3", config: tuned(LEAD_2760) },
};

export function systemNamed(wanted: string): { name: string; about: string; config: ConfigInput } {
  const name = Object.keys(SYSTEMS).find((one) => one.toLowerCase() === wanted.toLowerCase());
  if (!name) throw new InputError(`--system ${wanted}: expected one of ${Object.keys(SYSTEMS).join(", ")}`);
  return { name, ...SYSTEMS[name] };
}

/** Every value is written out, so that a later retuning changes nobody's results. */
export function systemFile(wanted: string): string {
  const { name, about, config } = systemNamed(wanted);
  const { initial, medium, ...rest } = configSchema.parse(config);
  const used = Object.fromEntries(Object.entries(medium).filter(([key]) => MEDIUM_KEYS[medium.eos].includes(key)));
  return [
    `# ${name}: ${about}. Units are GeV and fm.`,
    "# A study:    ahydro ensemble THIS_FILE --out study",
    "# One event:  ahydro run THIS_FILE --out event --set 'initial.centrality=[20, 30]'",
    "",
    toToml({ initial, medium: used, ...rest }),
  ].join("\n");
}
