// Each key is changed in each kind of run that has it. That must give other results, a warning or a refusal.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { checkConfig, override, parseToml } from "../../src/config/parse.js";
import { configSchema } from "../../src/config/schema.js";
import { keysOf } from "../../src/config/spelling.js";
import { InputError } from "../../src/errors.js";
import { range } from "../../src/math/numerics.js";
import { DeviceKeeper } from "../../src/run/device-keeper.js";
import { runInFolder } from "../../src/run/run-folder.js";
import { fileWith, scratch } from "../support/data.js";
import { lumps } from "../support/events.js";

const devices = new DeviceKeeper();
afterAll(() => devices.release());

const MISSING = '"no-such-file"';
const shape = (side) => ({
  [`${side}_shape.nucleons`]: 14,
  [`${side}_shape.radius`]: 2.2,
  [`${side}_shape.skin`]: 0.3,
  [`${side}_shape.beta2`]: 0.5,
  [`${side}_shape.beta3`]: 0.4,
  [`${side}_shape.beta4`]: 0.4,
  [`${side}_shape.gamma`]: 1,
  [`${side}_shape.w`]: -0.3,
  [`${side}_file`]: MISSING,
});

/** A value for every key, other than those of the runs below. */
const CHANGES = {
  grid: { coordinates: "cartesian", cells: "[15, 15, 3]", spacing: "[0.9, 0.9, 0.7]", boundary: "periodic" },
  time: { start: 1.3, end: 1.7, step_scale: 0.8 },
  medium: {
    eos: "massive",
    file: MISSING,
    columns: '["e", "p", "t"]',
    degeneracy: 30,
    mass: 0.2,
    statistics: "fermi",
    quasiparticle_degeneracy: 60,
    eta_over_s: 0.3,
    zeta_over_s: 0.05,
    off_diagonals: false,
    baryons: true,
  },
  initial: {
    type: "vacuum",
    file: MISSING,
    snapshot: 1,
    group: "other",
    pl_over_pt: 0.5,
    event: 1,
    normalization: 33,
    eta_plateau: 0.1,
    eta_sigma: 0.5,
    quantity: "energy",
    spacing: 0.45,
    eta_spacing: 0.3,
    axis_order: '"x,y"',
    tilt: 0.2,
    model: "optical",
    projectile: "C",
    target: "C",
    ...shape("projectile"),
    ...shape("target"),
    impact_parameter: 1,
    centrality: "[0, 50]",
    centrality_sample: 300,
    nucleon_min_distance: 1,
    constituents: 3,
    constituent_width: 0.5,
    seed: 7,
    cross_section: 3,
    nucleon_width: 0.9,
    reduced_thickness: 0.5,
    fluctuation: 5,
    collision_energy: 9,
    flow_fraction: 0.5,
    "stopping.plateau": 0.2,
    "stopping.tail": 0.3,
    "stopping.baryon_peak": 0.2,
    "stopping.baryon_inward": 0.2,
    "stopping.baryon_outward": 0.3,
    "stopping.baryon_tilt": 0.3,
    baryon_ratio: 0.1,
    q: 0.8,
    t_hat: 0.05,
    rho: -3,
    baryon_density: 0.1,
    temperature: 0.22,
    energy_density: 2,
    pressure: "[0.3, 0.3, 0.1, 0, 0, 0]",
    lambda: 0.3,
    kappa: "[1, 1, 3, 0, 0, 0]",
  },
  source: { file: MISSING, event: 1, width: 1.3, eta_width: 0.9, jets: "[{ loss = 2, length = 0.5 }]" },
  freezeout: { temperature: 0.16, energy_density: 0.5, formats: '["vah"]', afterburner: "smash", emit_corona: true },
  spectra: { species: '["kaon"]', lambda_limit: 1, pt: "[0.7]", rapidities: "[0.3]" },
  hadrons: {
    table: MISSING,
    samples: 3,
    count: 900,
    seed: 1,
    decays: false,
    widths: false,
    weak_decays: true,
    rescattering: false,
    "rescattering.annihilation": false,
    "rescattering.cell": 2,
    "rescattering.step": 0.7,
    "rescattering.end": 5,
    femtoscopy: true,
    lambda_limit: 1,
    rapidity_range: 2,
    formats: '["hdf5"]',
    beams: '["Au", "Au"]',
    beam_energy: 200,
    random_plane: true,
    "cuts.eta": 1,
    "cuts.et_eta": 1,
    "cuts.rapidity": 1,
    "cuts.flow_eta": 1.2,
    "cuts.flow_pt": "[0.5, 2]",
    "cuts.flow_gap": 0.6,
    "cuts.fluctuation_pt": "[0.5, 1]",
    "cuts.feed_down": "protons",
    "cuts.reference_eta": "[1, 2]",
    selections: "{ own = { eta = [0, 1] } }",
    correlators: '{ own = [["charged", 0, 1]] }',
  },
  polarisation: { shear: "none", pt: "[1, 2]", rapidity: 0.3 },
  dileptons: { masses: "[2.5]", equilibrium: true },
  photons: { pt: "[2.5]", alpha_s: 0.2, equilibrium: true },
  output: {
    snapshots: "[1.5]",
    distribution: true,
    history_every: 1,
    "evolution.formats": '["music"]',
    "evolution.interval": 0.7,
    "evolution.stride": 2,
    "evolution.least_temperature": 0.15,
    "evolution.distribution": true,
  },
  safeguards: { vacuum_energy: 1e-3, least_pressure: 1e-3, greatest_pressure: 0.6, greatest_momentum: 0.9 },
};

/** These decide when files are written, or which events there are. The tests of resuming and of ensembles have them. */
const ELSEWHERE = /^(ensemble\.|output\.checkpoint_seconds)/;

const SHAPE = "{ nucleons = 16, radius = 2.6, skin = 0.5, beta2 = 0.2 }";
const GLAUBER = `initial = { type = "glauber", projectile = "O", target = "O", impact_parameter = 2, nucleon_width = 0.7, projectile_shape = ${SHAPE}, target_shape = ${SHAPE} }\n`;
const FLAT = `${GLAUBER}grid.spacing = [1, 1, 0.8]\ntime.start = 1\n`;
const SOLID = `${FLAT}grid.cells = [14, 14, 7]\n`;
const STOPPED = SOLID.replace("impact_parameter", "collision_energy = 12, impact_parameter");
const EMISSION = "hadrons.count = 4000\nspectra.species = ['pion']\npolarisation = {}\n";
const matrix = range(12).map((j) =>
  range(12)
    .map((i) => lumps(0.5 * (i - 5.5), 0.5 * (j - 5.5)).E)
    .join(" "),
);

/** Each kind of run, and the keys that are changed in it. */
const RUNS = {
  "2+1D": [FLAT, /^(grid|time|medium|initial|freezeout|output|source\.(file|jets))/],
  "one cell along the beam": [
    `${FLAT}grid.cells = [14, 14, 1]\nsource.jets = [{ loss = 1, length = 1 }]`,
    /eta_|tilt|^source/,
  ],
  "3+1D": [`${SOLID}source.jets = [{ loss = 1, length = 1 }]`, /^initial\.(eta_|tilt)|^source/],
  optical: [
    FLAT.replace("impact_parameter", "model = 'optical', impact_parameter"),
    /^initial\.(seed|fluct|nucleon|const|cross|event|red)/,
  ],
  "stopped nuclei": [STOPPED, /^initial\.(stop|flow|red|quant|norm|pl_|fluct|tilt|eta_)/],
  "stopped nuclei with baryons": [
    `${STOPPED}medium.baryons = true\nfreezeout.formats = ["music"]`,
    /stopping|afterburner/,
  ],
  trento: [
    `initial = { type = "trento", file = "${fileWith(matrix.join("\n"))}", spacing = 0.5, quantity = "entropy" }`,
    /^initial\.(event|norm|quant|spacing|eta_spacing|axis|pl_|seed)/,
  ],
  bjorken: [
    'initial = { type = "bjorken", temperature = 0.2 }\ntime.start = 1',
    /^initial\.(bary|temp|energy|press|lambda|kappa|pl_)/,
  ],
  gubser: [
    'initial.type = "gubser"\nmedium.eos = "conformal"\ngrid = { cells = [10, 10, 1], spacing = [0.5, 0.5, 1] }\ntime = { start = 1, end = 1.2 }\nspectra = {}',
    /^initial\.(q$|t_hat|rho|bary)|^medium|lambda_limit$/,
  ],
  "ideal flow": [`${FLAT}medium.eta_over_s = 0`, /off_diag|pl_over|zeta/],
  "free streaming": [
    `${FLAT.replace("time.start = 1", "time = { start = 0.05, end = 6 }")}medium = { eos = "conformal", eta_over_s = inf }`,
    /^safeguards/,
  ],
  "hadrons in 2+1D": [FLAT + EMISSION, /^(spectra|polarisation|hadrons\.(?!rescattering))/],
  "hadrons in 3+1D": [SOLID + EMISSION, /rapid|cuts/],
  radiation: [`${FLAT}dileptons = {}\nphotons = {}`, /^(dileptons|photons)/],
  "no decays": [`${FLAT}hadrons = { samples = 5, decays = false }`, /weak|count|feed/],
  cascade: [`${FLAT}hadrons = { count = 20000, rescattering = { step = 0.5 } }`, /rescattering/],
  files: [
    `${FLAT}freezeout.formats = ["music"]\noutput = { snapshots = [1.2], evolution = { formats = ["jetscape"], interval = 0.5 } }`,
    /afterburner|^output/,
  ],
};

const changes = Object.entries(CHANGES).flatMap(([section, keys]) =>
  Object.entries(keys).map(([key, value]) => [`${section}.${key}`, value]),
);

/** All that a run leaves but its own settings; or its refusal. */
async function outcomeOf(toml, assignment) {
  const [table, out] = [parseToml(toml, "test"), scratch()];
  if (assignment) override(table, assignment);
  try {
    const { config, warnings, ...summary } = await runInFolder(
      { config: checkConfig(table, "test", "."), source: "test" },
      { out, devices },
    );
    const digest = createHash("sha256").update(JSON.stringify({ ...summary, fingerprint: undefined }));
    for (const name of readdirSync(out))
      if (!["summary.json", "resolved.toml", "report.html"].includes(name))
        digest.update(readFileSync(join(out, name)));
    return { digest: digest.digest("hex"), warnings };
  } catch (error) {
    if (!(assignment && error instanceof InputError)) throw error;
    return { digest: "refused", warnings: [] };
  }
}

test("every key of the schema has a change, and a run that makes it", () => {
  const keys = keysOf(configSchema);
  const leaves = keys.filter((key) => !ELSEWHERE.test(key) && !keys.some((other) => other.startsWith(`${key}.`)));
  const made = changes
    .map(([key]) => key)
    .filter((key) => Object.values(RUNS).some(([, pattern]) => pattern.test(key)));
  expect(leaves.filter((key) => !made.includes(key))).toEqual([]);
});

test.each(Object.keys(RUNS))("no setting is silently ignored: %s", async (name) => {
  const [toml, pattern] = RUNS[name];
  const plain = await outcomeOf(toml);
  expect(plain.warnings.join()).not.toContain("no effect");
  const ignored = [];
  for (const [key, value] of changes.filter(([one]) => pattern.test(one))) {
    const { digest, warnings } = await outcomeOf(toml, `${key}=${value}`);
    if (digest === plain.digest && !warnings.some((warning) => warning.includes(key))) ignored.push(key);
  }
  expect(ignored).toEqual([]);
});

test("a lambda_limit holds for both sections only where the other gives none", () => {
  const limits = (hadrons, spectra) => {
    const config = checkConfig({ initial: { type: "bjorken" }, hadrons, spectra }, "test", ".");
    return [config.hadrons.lambda_limit, config.spectra.lambda_limit];
  };
  expect(limits({ lambda_limit: 1.1 }, {})).toEqual([1.1, 1.1]);
  expect(limits({ lambda_limit: 1.5 }, { lambda_limit: 1.1 })).toEqual([1.5, 1.1]);
});
