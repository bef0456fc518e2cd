// Keys that were set and have no effect. A key counts as set where it differs from its default.

import { GLAUBER_DEFAULTS, INITIAL_KEYS } from "./initial.js";
import { isQcd, MEDIUM_KEYS } from "./medium.js";
import { type Config, configSchema } from "./schema.js";

const settingAt = (config: object, key: string): unknown =>
  key.split(".").reduce((table, name) => (table as Record<string, unknown> | undefined)?.[name], config as unknown);

const toText = (setting: unknown): string | undefined => JSON.stringify(setting);

const within = (section: string, names: string[]): string[] => names.map((name) => `${section}.${name}`);

const otherKeys = (config: Config, section: "initial" | "medium", used: string[]): string[] =>
  within(
    section,
    Object.keys(config[section]).filter((key) => !used.includes(key)),
  );

/** Whether it applies, the keys that are then idle, and why. */
type Rule = [applies: unknown, keys: string[], reason: string];

function fluidRules(config: Config): Rule[] {
  const { grid, medium, initial, ensemble } = config;
  const glauber = initial.type === "glauber";
  const optical = glauber && initial.model === "optical";
  const ideal = medium.eta_over_s === 0 && medium.zeta_over_s === undefined;
  return [
    [true, otherKeys(config, "medium", MEDIUM_KEYS[medium.eos]), `with medium.eos = "${medium.eos}"`],
    [
      true,
      otherKeys(config, "initial", ["type", ...Object.keys(INITIAL_KEYS[initial.type])]),
      `with initial.type = "${initial.type}"`,
    ],
    [medium.eos === "massive" && medium.mass === 0, ["medium.zeta_over_s"], "without a mass"],
    [
      ideal,
      ["medium.off_diagonals", "initial.pl_over_pt", "dileptons.equilibrium", "photons.equilibrium"],
      "on ideal flow",
    ],
    [
      glauber && initial.collision_energy,
      within("initial", ["reduced_thickness", "quantity"]),
      "with initial.collision_energy",
    ],
    [
      glauber && !initial.centrality && !ensemble?.events_per_class,
      ["initial.centrality_sample"],
      "without initial.centrality or ensemble.events_per_class",
    ],
    [!config.source?.file, ["source.event"], "without source.file"],
    [optical, ["initial.fluctuation"], 'with initial.model = "optical"'],
    [
      optical && typeof initial.impact_parameter === "number",
      ["initial.seed", "initial.event"],
      "on an optical collision at one impact parameter",
    ],
    [
      initial.type === "bjorken" && (initial.pressure || initial.kappa),
      ["initial.pl_over_pt"],
      "beside initial.pressure or initial.kappa",
    ],
    [
      glauber && initial.collision_energy && !medium.baryons,
      within("initial.stopping", ["baryon_peak", "baryon_inward", "baryon_outward", "baryon_tilt"]),
      "without medium.baryons",
    ],
    [
      grid.cells?.[2] === 1,
      [...within("initial", ["eta_plateau", "eta_sigma", "tilt"]), "source.eta_width"],
      "with one cell along the beam",
    ],
  ];
}

function resultRules({ grid, medium, freezeout, hadrons, output, polarisation }: Config): Rule[] {
  const invariant = grid.coordinates === "milne" && grid.cells?.[2] === 1;
  const frames = output.evolution?.formats ?? [];
  const cuts = within("hadrons.cuts", ["flow_gap", "rapidity", "et_eta", "reference_eta"]);
  return [
    [invariant, [...cuts, "spectra.rapidities", "polarisation.rapidity"], "in 2+1D, where all rapidities are alike"],
    [grid.cells && !invariant, ["hadrons.rapidity_range"], "outside 2+1D"],
    [
      !hadrons?.formats.includes("hepmc3"),
      within("hadrons", ["beams", "beam_energy", "random_plane"]),
      'without "hepmc3" in hadrons.formats',
    ],
    [hadrons?.samples, ["hadrons.count"], "beside hadrons.samples"],
    [hadrons?.decays === false, ["hadrons.weak_decays"], "with hadrons.decays = false"],
    [!(hadrons?.weak_decays && hadrons.decays), ["hadrons.cuts.feed_down"], "without weak decays"],
    [!isQcd(medium) && !hadrons && !polarisation, ["spectra.lambda_limit"], `with medium.eos = "${medium.eos}"`],
    [!freezeout.formats.includes("music"), ["freezeout.afterburner"], 'without "music" in freezeout.formats'],
    [medium.baryons, ["freezeout.afterburner"], "with medium.baryons"],
    [output.snapshots.length === 0, ["output.distribution"], "without output.snapshots"],
    [!frames.includes("hdf5"), ["output.evolution.distribution"], 'without "hdf5" in output.evolution.formats'],
  ];
}

const knownDefaults = new Map<string, Config>();

/** With every section that has keys of its own. */
function defaultsFor(type: Config["initial"]["type"]): Config {
  const sections = {
    hadrons: {},
    spectra: {},
    polarisation: {},
    dileptons: {},
    photons: {},
    source: {},
    output: { evolution: {} },
  };
  const initial = { ...(type === "glauber" && { ...GLAUBER_DEFAULTS, stopping: {} }), type };
  const defaults = knownDefaults.get(type) ?? configSchema.parse({ ...sections, initial });
  knownDefaults.set(type, defaults);
  return defaults;
}

/** Some are known only once the configuration has its grid. */
export function unusedKeys(config: Config): string[] {
  const defaults = defaultsFor(config.initial.type);
  const isSet = (key: string): boolean =>
    ![undefined, toText(settingAt(defaults, key))].includes(toText(settingAt(config, key)));
  return [...fluidRules(config), ...resultRules(config)].flatMap(([applies, keys, reason]) =>
    applies ? keys.filter(isSet).map((key) => `${key} has no effect ${reason}`) : [],
  );
}
