// #include cross-sections
// #include pool-copy
// #include random
// The second half of a step: which pairs collide, and what comes of it.

// Two hadrons at the step's time. `pa` and `pb` are in the frame half way between them, which `rapidity` takes to a's.
// The pair collides with the chance `perArea` times its cross section.
struct Pair { a: Hadron, b: Hadron, apart: vec3f, rapidity: f32, pa: vec4f, pb: vec4f, encounter: Encounter, perArea: f32, random: vec4f }

// It stands for `weight` of its cell's pairs.
fn pairOf(a: Hadron, b: Hadron, weight: f32) -> Pair {
  let moment = task.moments[jobOf(a.label)];
  var p: Pair;
  p.a = flownTo(a, moment.time);
  p.b = flownTo(b, moment.time);
  let apart = p.b.position.yzw - p.a.position.yzw;
  // In 2+1D each hadron stands for all its boosts, so the two share a frame as they are.
  p.apart = apart - round(apart * moment.perPeriod) / moment.perPeriod;
  if (INVARIANT) { p.apart.z = 0.0; }
  p.rapidity = select(0.0, 0.5 * p.apart.z, MILNE && !INVARIANT);
  p.pa = boostedAlongZ(onShell(p.a.momentum, p.a.mass), -p.rapidity);
  p.pb = boostedAlongZ(onShell(p.b.momentum, p.b.mass), p.rapidity);
  let product = p.pa.x * p.pb.x - dot(p.pa.yzw, p.pb.yzw);
  let rest = p.a.mass * p.b.mass;
  let mass = sqrt(p.a.mass * p.a.mass + p.b.mass * p.b.mass + 2.0 * max(product, rest));
  let k = sqrt(max((product - rest) * (product + rest), 1e-12)) / mass;
  p.encounter = encounterOf(vec2u(kindOf(a.label), kindOf(b.label)), mass, k, mass - p.a.mass - p.b.mass);
  // Those that decay in this step are in no cell, so the others collide for them too.
  let present = max((1.0 - decayChance(p.a, moment.interval)) * (1.0 - decayChance(p.b, moment.interval)), 1e-3);
  p.perArea = weight * moment.chance * k * mass / (p.pa.x * p.pb.x * present);
  p.random = uniforms(p.a.key, COLLISION, task.step);
  return p;
}

// Most pairs miss by far. The others are listed.
@compute @workgroup_size(64)
fn screenPairs(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  let at = listAt(REGION_PAIRS) + 3u * id.x;
  let p = pairOf(copyAt(lists[at]), copyAt(lists[at + 1u]), bitcast<f32>(lists[at + 2u]));
  if (p.random.x < p.perArea * crossSectionBound(p.encounter)) {
    lists[listAt(REGION_HITS) + append(LIST_HITS)] = at;
  }
}

// What leaves a collision has new random numbers and no parent.
fn reborn(h: Hadron, kind: u32, momentum: vec3f, mass: f32, width: f32) -> Hadron {
  let key = vec2u(hash(vec4u(h.key, NEW_KEY, 8u + task.step)).x, h.key.y);
  return Hadron(momentum, mass, h.position, key, labelOf(kind, jobOf(h.label), FINAL), width, 0u, 0u, 0u);
}

// What takes the places of the two.
struct Products { a: Hadron, b: Hadron }

// Both become one hadron, half way between them.
fn merged(p: Pair, kind: u32, width: f32) -> Products {
  var h = reborn(p.a, kind, (p.pa + p.pb).yzw, p.encounter.mass, width);
  h.position += vec4f(0.0, 0.5 * p.apart);
  return Products(h, withFate(h, GONE));
}

// Both leave from where they are, isotropically, as these species.
fn scattered(p: Pair, kinds: vec2u, masses: vec2f, widths: vec2f) -> Products {
  let whole = p.pa + p.pb;
  let rest = onShell(momentumOfPair(p.encounter.mass, masses.x, masses.y) * direction(p.random.yz), masses.x);
  let first = boosted(rest.yzw, rest.x, whole.yzw / p.encounter.mass);
  return Products(
    reborn(p.a, kinds.x, boostedAlongZ(onShell(first, masses.x), p.rapidity).yzw, masses.x, widths.x),
    reborn(p.b, kinds.y, boostedAlongZ(onShell(whole.yzw - first, masses.y), -p.rapidity).yzw, masses.y, widths.y));
}

// A resonance cannot be reconstructed once a daughter has collided.
fn spoil(h: Hadron) {
  if (h.origin != 0u) { markSpoiled(h.origin - 1u); }
}

// An annihilation's cluster decays at once.
const CLUSTER_WIDTH = 1e3;

@compute @workgroup_size(64)
fn collide(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  let at = lists[listAt(REGION_HITS) + id.x];
  let places = vec2u(lists[at], lists[at + 1u]);
  let p = pairOf(hadronAt(places.x), hadronAt(places.y), bitcast<f32>(lists[at + 2u]));
  let e = p.encounter;

  // One random number picks among the reactions, as in `drawMasses`.
  var chosen = Reaction();
  var reacting = 0.0;
  var random = p.random.w;
  let range = e.entry.reactions;
  for (var n = range.x; n < range.y; n++) {
    let reaction = loadReaction(n);
    let own = crossSectionOf(reaction, e);
    reacting += own;
    let share = own / max(reacting, 1e-30);
    if (random < share) { chosen = reaction; }
    random = select((random - share) / max(1.0 - share, 1e-9), random / max(share, 1e-9), random < share);
  }
  let cluster = clusterOf(e.a.charge + e.b.charge, e.a.strangeness + e.b.strangeness);
  let inelastic = reacting + select(0.0, annihilation(e), cluster != 0u);
  let whole = inelastic + elastic(e, inelastic);

  // A chance above 1 is lost to the length of the step.
  let talliesAt = jobs[jobOf(p.a.label)].talliesAt;
  tally(talliesAt, TALLY_LOST, max(whole * p.perArea - 1.0, 0.0));
  let area = p.random.x * max(whole, 1.0 / p.perArea);
  if (area >= whole) { return; }

  let exchanged = area < reacting && chosen.partner != NO_PARTNER;
  let formed = area < reacting && !exchanged;
  let annihilated = area >= reacting && area < inelastic;
  tally(talliesAt, TALLY_COLLISIONS + u32(formed) + 2u * u32(annihilated) + 3u * u32(exchanged), 1.0);
  spoil(p.a);
  spoil(p.b);
  var products: Products;
  if (formed || annihilated) {
    products = merged(p, select(cluster, chosen.product, formed), select(CLUSTER_WIDTH, widthOf(chosen.product, e.mass), formed));
    lists[listAt(REGION_FREE) + append(LIST_FREE)] = places.y;
  } else {
    let kinds = select(vec2u(kindOf(p.a.label), kindOf(p.b.label)), vec2u(chosen.product, chosen.partner), exchanged);
    let masses = select(vec2f(p.a.mass, p.b.mass), vec2f(loadSpecies(kinds.x).mass, loadSpecies(kinds.y).mass), exchanged);
    products = scattered(p, kinds, masses, select(vec2f(p.a.width, p.b.width), vec2f(0.0), exchanged));
  }
  putWithCopy(places.x, products.a);
  putWithCopy(places.y, products.b);
}
