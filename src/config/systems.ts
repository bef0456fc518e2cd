// Named collision systems. docs/data.md says how they were tuned, and how well they do.

import { InputError } from "../errors.js";
import { MEDIUM_KEYS } from "./medium.js";
import { toToml } from "./parse.js";
import type { ConfigInput } from "./schema.js";
import { configSchema } from "./schema.js";

type Glauber = Omit<ConfigInput["initial"], "type">;

const CLASSES = [0, 5, 10, 20, 30, 40, 50, 60, 70];

/** What was tuned on Pb+Pb at 2.76 TeV, and holds for every system. Halving these cells moves v2 by at most 1%. */
function tuned(
  beams: Glauber,
  { cell = 0.2, etaStep = 1, centrality = CLASSES, events = 30, cuts = {} } = {},
): ConfigInput {
  return {
    initial: {
      type: "glauber",
      model: "monte-carlo",
      seed: 0,
      quantity: "entropy",
      nucleon_width: 0.62,
      nucleon_min_distance: 1,
      reduced_thickness: 0.03,
      fluctuation: 1.2,
      centrality_sample: 20_000,
      ...beams,
    },
    grid: { spacing: [cell, cell, etaStep] },
    time: { start: 0.45 },
    medium: { eos: "hotqcd", eta_over_s: 0.16, zeta_over_s: { maximum: 0.085, peak_temperature: 0.18, width: 0.04 } },
    freezeout: { temperature: 0.134, emit_corona: true },
    hadrons: { lambda_limit: 1.18, cuts },
    safeguards: { vacuum_energy: 1e-4 },
    ensemble: { events_per_class: events, centrality, keep: "observables" },
  };
}

const LEAD_2760: Glauber = { projectile: "Pb", target: "Pb", cross_section: 6.4, normalization: 64 };
const LEAD_5020: Glauber = { ...LEAD_2760, cross_section: 7, normalization: 77.5 };
const UP_TO_3_GEV = { flow_pt: [0.2, 3] };
const STAR = { flow_eta: 1, flow_pt: [0.15, 2] };
const SMALL_CLASSES = [0, 5, 10, 20, 40, 60];

export const SYSTEMS: Record<string, { about: string; config: ConfigInput }> = {
  PbPb2760: { about: "Pb+Pb at 2.76 TeV, tuned to ALICE's yields, mean pT, v2 and v3", config: tuned(LEAD_2760) },
  PbPb5020: { about: "Pb+Pb at 5.02 TeV, a prediction but for its normalization", config: tuned(LEAD_5020) },
  XeXe5440: {
    about: "Xe+Xe at 5.44 TeV, a prediction but for its normalization",
    config: tuned({ projectile: "Xe", target: "Xe", cross_section: 7.1, normalization: 79 }, { cuts: UP_TO_3_GEV }),
  },
  AuAu200: {
    about: "Au+Au at 200 GeV, a prediction but for its normalization",
    config: tuned({ projectile: "Au", target: "Au", cross_section: 4.2, normalization: 28.5 }, { cuts: STAR }),
  },
  pPb5020: {
    about: "p+Pb at 5.02 TeV, with nucleons of three constituents; not compared with data",
    config: tuned(
      { ...LEAD_5020, projectile: "p", constituents: 3, constituent_width: 0.4, fluctuation: 0.4 },
      { cell: 0.07, cuts: UP_TO_3_GEV, centrality: SMALL_CLASSES },
    ),
  },
  OO5360: {
    about: "O+O at 5.36 TeV; not compared with data",
    config: tuned(
      { projectile: "O", target: "O", cross_section: 7.1, normalization: 79 },
      { cell: 0.12, cuts: UP_TO_3_GEV, centrality: SMALL_CLASSES },
    ),
  },
  "PbPb2760-3D": {
    about: "Pb+Pb at 2.76 TeV in 3+1D, with a profile in eta that is fitted to ALICE's dNch/deta",
    config: tuned(
      { ...LEAD_2760, eta_plateau: 1.6, eta_sigma: 2.15 },
      { cell: 0.4, etaStep: 0.4, centrality: [0, 5, 10, 20, 30, 40, 50], events: 4 },
    ),
  },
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
