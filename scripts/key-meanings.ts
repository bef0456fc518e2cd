// What the manual says of each key, beside the choices, the default and the unit that the schema gives.

/** A meaning; or a meaning and a default, where that is settled only once the input has been read. */
export type Meaning = string | [meaning: string, usual: string];

export interface Table {
  /** Markdown that stands before the table, and after it. */
  before?: string;
  after?: string;
  keys: Record<string, Meaning>;
}

const SHAPE = {
  nucleons: "The mass number.",
  radius: "R of the Woods-Saxon density.",
  skin: "Its a.",
  beta2: "The quadrupole deformation.",
  beta3: "The octupole deformation.",
  beta4: "The hexadecapole deformation.",
  gamma: "The triaxial angle.",
  w: "The central depression.",
};

// biome-ignore format: one line for each key
export const TABLES: Record<string, Table> = {
  grid: {
    keys: {
      coordinates: "Proper time and η, or t and z.",
      cells: ["Along x, y, and η or z. An axis of one cell is homogeneous and costs nothing.", "automatic"],
      spacing: ["[How to choose it](performance.md#choosing-the-cells). The step in η has no unit.", "the initial state's; 0.25 in η"],
      boundary: "Whether matter leaves the grid, or comes back on the other side.",
    },
    after: "Cell centres lie at $(i + 1/2 - n/2)$ times the spacing. Without `cells`, the grid holds the initial state and its growth. Hot matter at an open boundary gives a warning.\n\n[Memory](installation.md#adapters) bounds a grid, up to 10⁹ cells and 16,384 along an axis. An initial state from a file may have 2²⁶ cells.",
  },
  time: {
    keys: {
      start: ["When the fluid starts. Gubser flow starts at 1.", "the file's, else 0.5"],
      end: ["Without it, the run ends when no cell is above freeze-out.", "freeze-out"],
      step_scale: "Multiplies the automatic step. Above 1.1 it can be unstable.",
    },
  },
  medium: {
    keys: {
      eos: "The equation of state.",
      file: "[A table](initial-states.md#equation-of-state-tables), or the folder of NEOS.",
      columns: "The names of that table's columns, where it has no header.",
      degeneracy: "Of the conformal and the massive gas. Massless Boltzmann particles have $E = 3 g T^4/\\pi^2$.",
      mass: "Of the massive gas.",
      statistics: "Of those two gases.",
      quasiparticle_degeneracy: "Of the QCD media. Raise it for a table with charm.",
      eta_over_s: "The shear viscosity. 0 is ideal flow, and `inf` is free streaming.",
      zeta_over_s: ["The bulk viscosity.", "that of [one relaxation time](equations.md#equations-of-motion)"],
      off_diagonals: "`false` [holds them at zero](off-diagonals.md).",
      baryons: "Carries [the net baryon number](baryons.md).",
    },
    after: "Either viscosity is a number, or points `[[T, value], ...]` that are joined by lines, or one of the next two tables.",
  },
  "medium.eta_over_s": {
    before: "η/s = `value` + slope × (T − `kink_temperature`), and not below 0.",
    keys: { value: "At the kink.", kink_temperature: "Where the slope changes.", slope_below: "In 1/GeV.", slope_above: "In 1/GeV." },
  },
  "medium.zeta_over_s": {
    before: "ζ/s = `maximum` / (1 + ((T − `peak_temperature`) / w)²).",
    keys: { maximum: "At the peak.", peak_temperature: "Where the peak lies.", width: "The mean of w.", asymmetry: "w is wider by this share above the peak, and narrower below." },
  },
  initial: {
    before: "[Initial states](initial-states.md) describes each type, and its files. A key of another type gives a warning.",
    keys: {
      type: "The kind of state.",
      file: "For `trento` and `ipglasma` it may be a folder.",
      snapshot: ["Which one of an earlier `fields.h5`.", "that at `time.start`, else the last"],
      group: "The HDF5 group that holds the fields.",
      pl_over_pt: "$P_L/P_T$ of the total pressures, wherever no stress is given.",
      event: ["The event's number.", "the first"],
      normalization: ["A value times this is `time.start` times the density. For IP-Glasma it multiplies $T^{\\mu\\nu}$. For Glauber the default is 55, or 15 for energy.", "1"],
      eta_plateau: ["In 3+1D, the half-width of the plateau.", "1.5"],
      eta_sigma: ["The width of its tails.", "1.3"],
      quantity: ["Which density the values are. For Glauber the default is entropy.", "`\"energy\"`"],
      spacing: "The file's own step, where it does not give it.",
      eta_spacing: "The same along η.",
      axis_order: 'The indices of the file from slowest to fastest, such as `"y,x,eta"`.',
      tilt: "[An asymmetry in η](initial-states.md#other-grids-and-31d).",
      model: "Sampled nucleons, or smooth nuclei.",
      projectile: 'The nucleus that moves towards +z. `"Pb208"` serves too.',
      target: "The other.",
      projectile_file: "[Configurations of its nucleons](initial-states.md#nuclei).",
      target_file: "The same for the target.",
      impact_parameter: ["A number, or a range to sample.", "minimum bias"],
      centrality: "In its place, a range such as `[20, 30]`.",
      centrality_sample: ["The trials that [define the percentiles](studies.md#centrality).", "20000"],
      nucleon_min_distance: ["TRENTo's d.", "0"],
      constituents: ["TRENTo's m.", "1"],
      constituent_width: ["TRENTo's v.", "the nucleon's"],
      seed: "With `event`, it fixes the collision.",
      cross_section: "The inelastic one of two nucleons.",
      nucleon_width: "TRENTo's w.",
      reduced_thickness: "TRENTo's p.",
      fluctuation: "TRENTo's k.",
      collision_energy: "Chooses [the 3+1D state that conserves energy](baryons.md#the-initial-state), which needs no `normalization`.",
      flow_fraction: ["With it, the share of the local rapidity that is flow.", "0"],
      baryon_ratio: ["$n / E^{3/4}$, in GeV and fm.", "0"],
      q: ["The inverse size.", "1"],
      t_hat: ["$T\\tau/\\hbar c$ at the de Sitter time `rho`.", "0.04"],
      rho: ["When the flow is isotropic.", "−5"],
      baryon_density: ["In the rest frame.", "0"],
      temperature: ["Give one of this, `energy_density` and `lambda`.", "0.5"],
      energy_density: "In the rest frame.",
      pressure: ["Six numbers.", "isotropic"],
      lambda: "The distribution's λ.",
      kappa: ["Six numbers, with `lambda`.", "isotropic"],
    },
  },
  "initial.projectile_shape": { before: "Each replaces a parameter of [the named nucleus](initial-states.md#nuclei).", keys: SHAPE },
  "initial.target_shape": { before: "The same for the target.", keys: {} },
  "initial.stopping": {
    before: "For `collision_energy`. All but the last are shares of the beam's rapidity, whose defaults [follow the energy](baryons.md#the-initial-state).",
    keys: {
      plateau: "The half-width of the energy's plateau.",
      tail: "The σ of its tails.",
      baryon_peak: "Where the baryons lie.",
      baryon_inward: "The width of their flank towards mid-rapidity.",
      baryon_outward: "That of the other flank.",
      baryon_tilt: ["At 0 the baryons of either nucleus lie on both sides alike.", "1"],
    },
  },
  source: {
    before: "Four-momentum that is [put into the fluid](jets.md#sources) as it evolves.",
    keys: {
      file: "Rows of time, x, y, η, E, p_x, p_y and p_z.",
      event: ["Which one, of a file with several.", "0"],
      width: "Of the Gaussian that smears each deposit.",
      eta_width: ["The same along η.", "`width` / τ"],
      jets: "A list of straight partons, each with `from`, `angle`, `loss` and `length`.",
    },
  },
  freezeout: {
    keys: {
      temperature: "The isotherm. With baryons, it stands for its energy density at n = 0.",
      energy_density: "In its place.",
      formats: "[The surface for other samplers](outputs.md#to-other-samplers).",
      afterburner: ["Whose list of hadrons iSS takes.", "`\"urqmd\"`"],
      emit_corona: "Emits [the matter that starts below the isotherm](hadrons.md#the-corona).",
    },
  },
  spectra: {
    before: "[Smooth thermal spectra](hadrons.md#thermal-spectra) are computed only when this section is present.",
    keys: {
      species: 'One may also be `{ name = "phi", mass = 1.019, degeneracy = 3, statistics = "bose" }`.',
      lambda_limit: "As in `[hadrons]`. A limit that only one of the two gives holds for both.",
      pt: ["The points of `spectra.csv`. The integrals do not depend on them.", "20 nodes"],
      rapidities: ["In 3+1D.", "steps of 0.5"],
    },
  },
  hadrons: {
    before: "[Hadrons](hadrons.md) are sampled only when this section is present. It may be empty.",
    keys: {
      table: ["A `pdg.dat`, or SMASH's `particles.txt`.", "built in"],
      samples: ["How often the surface is sampled.", "enough for `count`"],
      count: "Without `samples`, about how many hadrons to draw.",
      seed: "Of the sampling and the cascade.",
      decays: "Whether resonances decay.",
      widths: "Without them, hadrons have their pole masses.",
      weak_decays: "Λ, Σ, Ξ, Ω and $K^0_S$ decay too.",
      rescattering: "`true` turns on [the cascade](rescattering.md). So does the next table.",
      femtoscopy: "Fits [the pions' radii](hadrons.md#observables).",
      lambda_limit: "[The greatest λ/T](hadrons.md#the-hadron-gas).",
      rapidity_range: "In 2+1D, the range of $\\eta_s$ that one sample fills.",
      formats: "[Particle lists](hadrons.md#particle-lists).",
      beams: ["Two nuclei, for [HepMC3](hadrons.md#events-for-rivet).", "those of the collision"],
      beam_energy: ["Their $\\sqrt{s_{NN}}$.", "that of the collision"],
      random_plane: "For HepMC3, turns each event at random.",
      selections: "[Your own sets of hadrons](analysis.md#selections).",
      correlators: "[Correlators between them](analysis.md#correlators).",
    },
  },
  "hadrons.rescattering": {
    keys: {
      annihilation: "Of baryons with antibaryons.",
      cell: "While the surface emits. It grows afterwards.",
      step: "Likewise.",
      end: ["In a closed box the default is 20 fm after the surface.", "six times the fireball's life"],
    },
  },
  "hadrons.cuts": {
    before: "The defaults are ALICE's. A single number is a half-width about 0.",
    keys: {
      eta: "For $dN_{ch}/d\\eta$.",
      et_eta: "For $dE_T/d\\eta$.",
      rapidity: "For identified hadrons.",
      flow_eta: "For the charged hadrons' flow.",
      flow_pt: "Likewise.",
      flow_gap: "In 3+1D, the gap in η between the two hadrons of a pair.",
      fluctuation_pt: "For the charged mean $p_T$ and its fluctuation.",
      reference_eta: "In 3+1D, the range of η on either side against which $r_n$ is taken.",
      feed_down: "With `weak_decays`, whose yields include them. STAR's protons do.",
    },
  },
  polarisation: {
    before: "[The Λ's polarisation](polarisation.md) is computed only when this section is present. It may be empty.",
    keys: { shear: "The form of the thermal shear.", pt: "The range of the Λ.", rapidity: "In 3+1D, its half-width in y." },
  },
  dileptons: {
    before: "[Thermal dileptons](radiation.md) are computed only when this section is present. It may be empty.",
    keys: { masses: "At most 16.", equilibrium: "Takes the rate of equilibrium." },
  },
  photons: {
    before: "Likewise for photons.",
    keys: { pt: "At most 16.", alpha_s: "The strong coupling.", equilibrium: "Takes the rate of equilibrium." },
  },
  output: {
    keys: {
      snapshots: "Times for `fields.h5`, which are hit exactly.",
      distribution: "Adds λ, κ and the fugacity to the snapshots.",
      history_every: "The steps between two rows of the history.",
      checkpoint_seconds: "`inf` writes checkpoints only on a signal.",
    },
  },
  "output.evolution": {
    before: "[The medium's whole history](jets.md#the-mediums-history) is written only when this table is present.",
    keys: {
      formats: "Its files.",
      interval: "The time between two frames.",
      stride: "Keeps every n-th cell. One number, or one for each axis.",
      least_temperature: ["Colder points are left out.", "2/3 of freeze-out"],
      distribution: "Adds λ, κ and the quasiparticles' mass to `evolution.h5`.",
    },
  },
  safeguards: {
    before: "The thresholds of [the safeguards](equations.md#safeguards). Change them to check that a result does not depend on them.",
    keys: {
      vacuum_energy: "The floor.",
      least_pressure: "Of a kinetic pressure, over the kinetic energy density.",
      greatest_pressure: "Likewise.",
      greatest_momentum: "Of a cell, over its energy.",
    },
  },
  ensemble: {
    keys: {
      events: ["Glauber needs this, the next, or `--events`.", "all of a file or folder"],
      events_per_class: "For Glauber, fills each class evenly.",
      centrality: ["The edges of the classes; or the classes, as `[[0, 5], [20, 30]]`.", "`[0, 5, 10, 20, ..., 80, 100]`"],
      estimator: ["[A selection](analysis.md#centrality-as-experiments-take-it), whose multiplicity ranks the events.", "the initial entropy"],
      keep: ["[What is stored](studies.md#ensembles) of each event.", "`\"all\"`"],
    },
  },
};
