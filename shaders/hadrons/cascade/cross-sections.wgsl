// #include species
// Cross sections in fm^2. docs/rescattering.md has the formulas, and src/hadrons/cascade/reactions.ts the tables.

// a + b -> product in the partial `wave`, where `partner` is NO_PARTNER; or the exchange a + b -> product + partner, which is `reversed`
// where it makes the antikaon.
struct Reaction { @align(16) product: u32, partner: u32, strength: f32, reversed: u32, wave: u32 }

// What two reactants can do: the range of their `reactions`, the strength of their exchanges, the place of their bounds in
// `massCurves`, and the weights of their attractive and repulsive S waves. `totalAt` is the place of their measured total, or 0.
struct PairEntry { @align(16) exchange: f32, boundsAt: u32, sWaves: vec2f, reactions: vec2u, totalAt: u32 }

// The entries of all pairs, and after them the reactions, which are of the same size. A kernel may have only four such textures.
@group(0) @binding(19) var pairs: texture_storage_2d<rgba32uint, read>;
// #texels PairEntry in pairs
// #texels Reaction in pairs

// What annihilation makes, by its Q and S.
@group(0) @binding(21) var<storage, read> clusters: array<u32>;

fn clusterOf(charge: i32, strangeness: i32) -> u32 {
  if (abs(charge) > CLUSTER_CHARGE || abs(strangeness) > CLUSTER_STRANGENESS) { return 0u; }
  return clusters[(2 * CLUSTER_STRANGENESS + 1) * (charge + CLUSTER_CHARGE) + strangeness + CLUSTER_STRANGENESS];
}

// Two hadrons: their species and what they can do, sqrt(s), their momentum in the rest frame of both, and how far they
// are above threshold.
struct Encounter { a: Species, b: Species, entry: PairEntry, mass: f32, k: f32, kinetic: f32 }

fn encounterOf(kinds: vec2u, mass: f32, k: f32, kinetic: f32) -> Encounter {
  let a = loadSpecies(kinds.x);
  let b = loadSpecies(kinds.y);
  return Encounter(a, b, loadPairEntry(a.pairsAt + b.reactant), mass, k, kinetic);
}

const MILLIBARN = 0.1;

// pi pi and pi K, from the phase shifts a k + b k^2 of their lower and their higher isospin.
fn sWaves(e: Encounter) -> f32 {
  let kaon = e.a.strangeness + e.b.strangeness != 0;
  let sine = sin(e.k * (vec2f(1.6, -0.32) + e.k * select(vec2f(6.8, -1.5), vec2f(1.2, -1.1), kaon)));
  return 12.566371 * HBARC * HBARC * dot(e.entry.sWaves, sine * sine) / (e.k * e.k);
}

// It makes up what the `inelastic` processes leave of the measured total. Other baryons have the nucleons', scaled by the
// additive quark model. The rest have that model's own, or the S waves if they are more; far above threshold, its total.
fn elastic(e: Encounter, inelastic: f32) -> f32 {
  let quarks = e.a.quarkShare * e.b.quarkShare;
  let baryons = e.a.baryon * e.b.baryon;
  let own = e.entry.totalAt;
  if (own != 0u || baryons != 0) {
    let at = select(select(ANTIBARYONS_AT, BARYONS_AT, baryons > 0), own, own != 0u);
    let measured = massCurve(at + min(u32(e.k / TOTAL_STEP), TOTAL_POINTS - 1u));
    return max(MILLIBARN * select(quarks, 1.0, own != 0u) * measured - inelastic, 0.0);
  }
  let whole = 40.0 * quarks;
  return max(MILLIBARN * 0.039 * whole * sqrt(whole), select(sWaves(e), MILLIBARN * whole - inelastic, e.kinetic > 0.8));
}

// Koch and Dover's, at the pair's own s: it falls as 1 / s, so heavy baryons annihilate less than nucleons.
fn annihilation(e: Encounter) -> f32 {
  if (!ANNIHILATION || e.a.baryon * e.b.baryon != -1) { return 0.0; }
  let threshold = 3.52;
  let above = max(e.mass * e.mass - threshold, 0.0);
  let peak = 0.0025 * threshold;
  let nucleons = 120.0 * threshold / (threshold + above) * (peak / (above * above + peak) + 0.6);
  return MILLIBARN * e.a.quarkShare * e.b.quarkShare * nucleons;
}

// anti-K N -> pi Y, over all charges.
fn exchange(mass: f32) -> f32 {
  let above = max(mass, 1.43) - 1.39;
  return MILLIBARN * 0.2 / (above * above);
}

fn crossSectionOf(r: Reaction, e: Encounter) -> f32 {
  let product = loadSpecies(r.product);
  if (r.partner == NO_PARTNER) {
    let line = lineOf(product);
    if (e.mass < line.least || e.mass > line.greatest) { return 0.0; }
    return r.strength * lineShape(line, e.mass) * barrier(e.k, r.wave) / (e.k * e.mass);
  }
  // Detailed balance gives the reverse.
  let ratio = momentumOfPair(e.mass, product.mass, loadSpecies(r.partner).mass) / e.k;
  return r.strength * exchange(e.mass) * select(1.0, ratio * ratio, r.reversed != 0u);
}

// No less than the total, from one look into a table.
fn crossSectionBound(e: Encounter) -> f32 {
  let formation = massCurve(e.entry.boundsAt + min(u32(e.mass / BOUND_STEP), BOUND_POINTS - 1u)) / (e.k * e.mass);
  let inelastic = formation + e.entry.exchange * exchange(e.mass) + annihilation(e);
  return inelastic + elastic(e, inelastic);
}
