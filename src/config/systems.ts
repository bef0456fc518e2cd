// Named collision systems. docs/data.md says how they were tuned, and how well they do.

import { InputError } from "../errors.js";
import { MEDIUM_KEYS } from "./medium.js";
import { toToml } from "./parse.js";
import type { Config, ConfigInput } from "./schema.js";
import { configSchema } from "./schema.js";
import { stoppingAt } from "./stopping.js";

type Glauber = Omit<ConfigInput["initial"], "type">;

type Cuts = NonNullable<ConfigInput["hadrons"]>["cuts"];

const CLASSES = [0, 5, 10, 20, 30, 40, 50, 60, 70];
const NUCLEONS = {
  type: "glauber",
  model: "monte-carlo",
  seed: 0,
  nucleon_min_distance: 1,
  centrality_sample: 20_000,
} as const;
const SAFEGUARDS = { vacuum_energy: 1e-4 };

/** A point of the posterior for Pb+Pb at 2.76 TeV, which serves every system above 100 GeV. */
function tuned(
  beams: Glauber,
  { cell = 0.4, etaStep = 1, centrality = CLASSES, events = 30, cuts = {} as Cuts } = {},
): ConfigInput {
  return {
    initial: {
      ...NUCLEONS,
      quantity: "entropy",
      nucleon_width: 0.58,
      reduced_thickness: 0.082,
      fluctuation: 2,
      pl_over_pt: 0.655,
      ...beams,
    },
    grid: { spacing: [cell, cell, etaStep] },
    time: { start: 0.283 },
    medium: {
      eos: "hotqcd",
      eta_over_s: { value: 0.147, kink_temperature: 0.2, slope_below: 0.2, slope_above: 0.1 },
      zeta_over_s: { maximum: 0.026, peak_temperature: 0.243, width: 0.04 },
    },
    freezeout: { temperature: 0.157, emit_corona: true },
    // In 3+1D there are fewer samples, and the longer step would lose too many collisions.
    hadrons: { lambda_limit: 1, rescattering: etaStep < 1 ? true : { step: 0.3 }, cuts },
    safeguards: SAFEGUARDS,
    ensemble: { events_per_class: events, centrality, keep: "sums" },
  };
}

/** What was tuned on Au+Au at 19.6 GeV. The start follows from the energy. */
function withBaryons(
  beams: Glauber,
  { centrality = CLASSES.slice(0, 7), cuts = {} as Cuts, weak_decays = false } = {},
): ConfigInput {
  const stopping = stoppingAt(beams.collision_energy as number);
  return {
    initial: { ...NUCLEONS, nucleon_width: 0.6, fluctuation: 2, flow_fraction: 0.15, stopping, ...beams },
    grid: { spacing: [0.35, 0.35, 0.2] },
    medium: {
      eos: "hotqcd",
      baryons: true,
      eta_over_s: 0.13,
      zeta_over_s: { maximum: 0.02, peak_temperature: 0.19, width: 0.03 },
    },
    freezeout: { energy_density: 0.35, emit_corona: true },
    hadrons: { lambda_limit: 1.03, rescattering: true, weak_decays, cuts },
    safeguards: SAFEGUARDS,
    ensemble: { events_per_class: 6, centrality, keep: "sums" },
  };
}

const LEAD_2760: Glauber = { projectile: "Pb", target: "Pb", cross_section: 6.4, normalization: 55.5 };
const LEAD_5020: Glauber = { ...LEAD_2760, cross_section: 7, normalization: 68.5 };
const GOLD: Glauber = { projectile: "Au", target: "Au" };
const RHIC_200: Glauber = { cross_section: 4.2, normalization: 25.4 };
const UP_TO_3_GEV: Cuts = { flow_pt: [0.2, 3] };
const STAR: Cuts = { flow_eta: 1, flow_pt: [0.15, 2] };
/** In its beam-energy scan, STAR leaves the protons from weak decays in. Its |y| < 0.1 is widened, for statistics. */
const STAR_SCAN = {
  weak_decays: true,
  cuts: { rapidity: 0.25, flow_eta: 1, flow_pt: [0.2, 2], feed_down: "protons" } as Cuts,
};
const SMALL_CLASSES = [0, 5, 10, 20, 40, 60];
/** Three constituents, each with a third of k, fluctuate as much as one nucleon. */
const CONSTITUENTS = { constituents: 3, constituent_width: 0.4, fluctuation: 0.67 };

const lightIons = (nucleus: "O" | "Ne"): ConfigInput =>
  tuned(
    { projectile: nucleus, target: nucleus, cross_section: 7.1, normalization: 71.5 },
    { cell: 0.24, cuts: { ...UP_TO_3_GEV, fluctuation_pt: [0.27, 5] }, centrality: SMALL_CLASSES },
  );

export const SYSTEMS: Record<string, { about: string; config: ConfigInput }> = {
  PbPb2760: {
    about: "Pb+Pb at 2.76 TeV, calibrated on ALICE's yields, mean pT and flow",
    config: tuned(LEAD_2760),
  },
  PbPb5020: { about: "Pb+Pb at 5.02 TeV, a prediction but for its normalization", config: tuned(LEAD_5020) },
  XeXe5440: {
    about: "Xe+Xe at 5.44 TeV, a prediction but for its normalization",
    config: tuned({ projectile: "Xe", target: "Xe", cross_section: 7.1, normalization: 69.5 }, { cuts: UP_TO_3_GEV }),
  },
  AuAu200: {
    about: "Au+Au at 200 GeV, a prediction but for its normalization",
    config: tuned({ ...GOLD, ...RHIC_200 }, { cuts: STAR }),
  },
  pPb5020: {
    about: "p+Pb at 5.02 TeV, with nucleons of three constituents; a prediction but for its normalization",
    config: tuned(
      { ...LEAD_5020, projectile: "p", normalization: 76, ...CONSTITUENTS },
      { cell: 0.14, cuts: UP_TO_3_GEV, centrality: SMALL_CLASSES },
    ),
  },
  OO5360: {
    about: "O+O at 5.36 TeV, a prediction but for its normalization",
    config: lightIons("O"),
  },
  UU193: {
    about: "U+U at 193 GeV, with the settings of AuAu200",
    config: tuned({ ...RHIC_200, projectile: "U", target: "U" }, { cuts: STAR }),
  },
  RuRu200: {
    about: "Ru+Ru at 200 GeV, with the settings of AuAu200",
    config: tuned({ ...RHIC_200, projectile: "Ru", target: "Ru" }, { cuts: STAR }),
  },
  ZrZr200: {
    about: "Zr+Zr at 200 GeV, with the settings of AuAu200",
    config: tuned({ ...RHIC_200, projectile: "Zr", target: "Zr" }, { cuts: STAR }),
  },
  NeNe5360: { about: "Ne+Ne at 5.36 TeV, with the settings of OO5360", config: lightIons("Ne") },
  "PbPb2760-3D": {
    about: "Pb+Pb at 2.76 TeV in 3+1D, with a profile in eta that is fitted to ALICE's dNch/deta",
    config: tuned(
      { ...LEAD_2760, eta_plateau: 1.6, eta_sigma: 2.15 },
      { etaStep: 0.4, centrality: CLASSES.slice(0, 7), events: 4 },
    ),
  },
  AuAu19: {
    about: "Au+Au at 19.6 GeV with baryons, tuned to STAR's yields, mean pT and v2, and to PHOBOS's dNch/deta",
    config: withBaryons({ ...GOLD, cross_section: 3.2, collision_energy: 19.6 }, STAR_SCAN),
  },
  AuAu39: {
    about: "Au+Au at 39 GeV with baryons, a prediction",
    config: withBaryons({ ...GOLD, cross_section: 3.4, collision_energy: 39 }, STAR_SCAN),
  },
  PbPb17: {
    about: "Pb+Pb at 17.3 GeV with baryons, a prediction",
    config: withBaryons({ projectile: "Pb", target: "Pb", cross_section: 3.2, collision_energy: 17.3 }),
  },
  "AuAu200-3D": {
    about: "Au+Au at 200 GeV in 3+1D with baryons, whose stopping is fitted to PHOBOS and BRAHMS",
    config: withBaryons({ ...GOLD, cross_section: 4.2, collision_energy: 200 }, { cuts: STAR }),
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
  // A file gives only one of the two.
  const { temperature, ...byEnergy } = rest.freezeout;
  const freezeout = byEnergy.energy_density ? byEnergy : rest.freezeout;
  return [
    `# ${name}: ${about}. Units are GeV and fm.`,
    "# A study:    ahydro ensemble THIS_FILE --out study",
    "# One event:  ahydro run THIS_FILE --out event --set 'initial.centrality=[20, 30]'",
    "",
    toToml({ initial, medium: used, ...rest, freezeout }),
  ].join("\n");
}

type Beams = Config["initial"];

/** The first named system with these nuclei and this energy. */
export function systemLike({
  projectile = "Pb",
  target = "Pb",
  cross_section,
  collision_energy,
}: Partial<Beams>): string | undefined {
  return Object.keys(SYSTEMS).find((name) => {
    const own = SYSTEMS[name].config.initial;
    return (
      own.projectile === projectile &&
      own.target === target &&
      own.cross_section === cross_section &&
      own.collision_energy === collision_energy
    );
  });
}

/** A boost-invariant collision has no energy among its settings, but a named system's cross section suggests it. */
export const energyOfSystem = (initial: Beams): number | undefined =>
  initial.collision_energy ?? (Number(/\d+/.exec(systemLike(initial) ?? "")?.[0]) || undefined);

/** The same, but only where the normalization is that system's too, to 15%. */
export function tunedEnergy(initial: Beams): number | undefined {
  const tuned = SYSTEMS[systemLike(initial) ?? ""]?.config.initial.normalization;
  const isTuned = tuned && Math.abs((initial.normalization ?? 0) / tuned - 1) < 0.15;
  return isTuned ? energyOfSystem(initial) : initial.collision_energy;
}
