// #include pool-copy
// #include random
// #include species
// Decays, isotropic and uniform in phase space.

// The open channels share the whole width: by their widths at this mass, or else in the ratios of the table.
fn shareUpTo(channel: u32, row: WidthRow, byMass: bool) -> f32 {
  if (byMass) { return widthUpTo(row, channel); }
  return loadChannel(channel).cumulative;
}

fn chooseChannel(first: u32, end: u32, row: WidthRow, byMass: bool, random: f32) -> Channel {
  var low = first;
  var high = end - 1u;
  let wanted = random * shareUpTo(high, row, byMass);
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (shareUpTo(middle, row, byMass) < wanted) { low = middle + 1u; } else { high = middle; }
  }
  return loadChannel(low);
}

// (pole, width, least, greatest), or zeros where there is no such daughter.
fn massesOf(s: Species, present: bool) -> vec4f { return select(vec4f(0.0), vec4f(s.mass, s.width, s.leastMass, s.greatestMass), present); }

const MASS_TRIALS = 13u;

// The first four daughters' masses, with a sum below `available`. One of a randomly shifted lattice of Cauchy masses is
// picked by its weight: the line shapes times the phase space, which balances formation. With `atPoles` a daughter leaves
// its pole only where the channel would be closed.
fn drawMasses(channel: Channel, available: f32, key: vec2u, atPoles: bool) -> vec4f {
  let d = channel.daughters;
  let a = loadSpecies(d.x);
  let b = loadSpecies(d.y);
  let lines = transpose(mat4x4f(massesOf(a, true), massesOf(b, true), massesOf(loadSpecies(d.z), channel.bodies > 2u), massesOf(loadSpecies(d.w), channel.bodies > 3u)));
  let pole = lines[0];
  let halfWidth = max(0.5 * lines[1], vec4f(1e-6));
  let least = lines[2];
  let ones = vec4f(1.0);
  if (all(least == lines[3]) || (atPoles && dot(pole, ones) < available)) { return pole; }
  let greatest = min(lines[3], least + (available - dot(least, ones)));
  let lowAngle = atan((least - pole) / halfWidth);
  let highAngle = atan((greatest - pole) / halfWidth);
  var point = uniforms(key, MASSES, 0u);
  var random = uniforms(key, MASSES, 1u).x;
  var chosen = least;
  var weights = 0.0;
  for (var trial = 0u; trial < MASS_TRIALS; trial++) {
    point = fract(point + vec4f(1.0, 5.0, 3.0, 6.0) / f32(MASS_TRIALS));
    // The clamp takes up the built-ins' rounding.
    let masses = clamp(pole + halfWidth * tan(mix(lowAngle, highAngle, point)), least, greatest);
    let cauchy = halfWidth.xy / ((masses.xy - pole.xy) * (masses.xy - pole.xy) + halfWidth.xy * halfWidth.xy);
    let shapes = select(vec2f(1.0), vec2f(lineShape(lineOf(a), masses.x), lineShape(lineOf(b), masses.y)) / cauchy, least.xy < greatest.xy);
    let k = momentumOfPair(available, masses.x, masses.y + masses.z + masses.w);
    let weight = shapes.x * shapes.y * k * barrier(k, channel.wave);
    // One random number serves all trials, each time stretched over the part that it fell in.
    weights += weight;
    let share = weight / max(weights, 1e-30);
    chosen = select(chosen, masses, random < share);
    random = select((random - share) / max(1.0 - share, 1e-9), random / max(share, 1e-9), random < share);
  }
  return chosen;
}

// A decay as a chain of two-body splits. Split k gives off daughter k with `momentum`, and leaves a system of mass `rest`.
struct Chain { momentum: vec4f, rest: vec4f }

// Phase space is uniform in the masses of those systems, weighted by the product of the momenta.
fn drawChain(mass: f32, masses: vec4f, fifth: f32, bodies: u32, key: vec2u) -> Chain {
  let splits = vec4u(1u, 2u, 3u, 4u) < vec4u(bodies);
  let later = fifth + vec4f(masses.y + masses.z + masses.w, masses.z + masses.w, masses.w, 0.0);
  let kinetic = max(mass - masses.x - later.x, 0.0);
  // No split can have more momentum than if it had all of the kinetic energy.
  let bound = max(breakup(masses, later, vec4f(kinetic)), vec4f(1e-9));
  var chain = Chain();
  for (var attempt = 0u; attempt < 2000u; attempt++) {
    let random = uniforms(key, PHASE_SPACE, attempt);
    // The shares of the kinetic energy that each system keeps, in descending order.
    let r = select(vec3f(0.0), random.xyz, splits.yzw);
    let kept = vec4f(largest(r), clamp(r.z, min(r.x, r.y), max(r.x, r.y)), min(r.x, min(r.y, r.z)), 0.0);
    chain.rest = later + kinetic * kept;
    chain.momentum = breakup(masses, chain.rest, kinetic * (vec4f(1.0, kept.xyz) - kept));
    let weights = select(vec4f(1.0), chain.momentum / bound, splits);
    if (bodies == 2u || random.w <= weights.x * weights.y * weights.z * weights.w) { break; }
  }
  return chain;
}

// A place that a collision has emptied, or else a new one.
fn freePlace() -> u32 {
  if (RESCATTERING) {
    let free = i32(atomicSub(&counters[LIST_FREE], 1u));
    if (free > 0) { return lists[listAt(REGION_FREE) + u32(free - 1)]; }
    atomicAdd(&counters[LIST_FREE], 1u);
  }
  return append(LIST_POOL);
}

fn mustDecay(label: u32, mass: f32) -> bool { return fateOf(label) == FINAL && mass < loadSpecies(kindOf(label)).decaysBelow; }

// Within the cascade a hadron decays where the step finds it, unless its life is shorter than a step.
fn atItsEnd(h: Hadron, duringCascade: bool, random: f32) -> Hadron {
  let width = select(loadSpecies(kindOf(h.label)).lifeWidth, h.width, h.width > 0.0);
  let free = flown(h, -min(log(random), 0.0) * HBARC / (width * max(h.mass, 1e-3)));
  if (!duringCascade) { return free; }
  let moment = task.moments[jobOf(h.label)];
  let now = flownTo(h, moment.time);
  if (decayChance(now, moment.interval) >= 1.0 && free.position.x < moment.time) { return free; }
  return now;
}

// The last daughter takes its parent's place. A parent that the observables watch stays there instead, as a record.
fn decay(place: u32, duringCascade: bool) {
  var given = hadronAt(place);
  if (!RESCATTERING) { given.width = widthOf(kindOf(given.label), given.mass); }
  let random = uniforms(given.key, CHANNEL, 0u);
  let parent = atItsEnd(given, duringCascade, random.y);
  let kind = kindOf(parent.label);
  let s = loadSpecies(kind);
  let job = jobOf(parent.label);
  // Without WIDTHS, a resonance at its pole stands for its whole line, and has the ratios of the table.
  let atPole = !WIDTHS && parent.mass == s.mass;
  let range = s.channels;
  let end = openChannels(range, parent.mass);
  let closed = end == range.x;
  let watched = s.counted != 0u || (s.weak != 0u && s.charge != 0);
  var record = withFate(parent, DECAYED);
  if (closed) { record = withFate(given, UNDECAYED); }
  if (closed || watched) { putWithCopy(place, record); }
  if (closed) { return; }
  let channel = chooseChannel(range.x, end, widthRow(s, parent.mass), s.widthsAt != 0u && !atPole, random.x);
  let fifth = select(0.0, loadSpecies(channel.fifth).leastMass, channel.bodies == 5u);
  var chain = Chain();
  var masses = vec4f(0.0);
  if (channel.bodies > 1u) {
    masses = drawMasses(channel, parent.mass - fifth, parent.key, !WIDTHS && (atPole || !RESCATTERING));
    chain = drawChain(parent.mass, masses, fifth, channel.bodies, parent.key);
  }

  // What is left takes the rest of the momentum, so that the sum is exact.
  var momentum = parent.momentum;
  var mass = parent.mass;
  var k = 0u;
  loop {
    let split = min(k, 3u);
    let own = select(channel.daughters[split], channel.fifth, k == 4u);
    let key = vec2u(hash(vec4u(parent.key, NEW_KEY, k)).x, parent.key.y);
    var daughter = Hadron(momentum, mass, parent.position, key, labelOf(own, job, FINAL), 0.0, kind + 1u, select(0u, place + 1u, watched), parent.weak | s.weak);
    let last = k + 1u == channel.bodies;
    if (!last) {
      let p = onShell(chain.momentum[split] * direction(uniforms(parent.key, DECAY_ANGLES, k).xy), masses[split]);
      daughter.mass = masses[split];
      daughter.momentum = boosted(p.yzw, p.x, momentum / mass);
      momentum -= daughter.momentum;
      mass = chain.rest[split];
    }
    if (RESCATTERING) { daughter.width = widthOf(own, daughter.mass); }
    var home = place;
    if (!last || watched) { home = freePlace(); }
    if (home < room.capacity) { putWithCopy(home, daughter); }
    if (!duringCascade && home < room.capacity && mustDecay(daughter.label, daughter.mass)) { markUnstable(home, task.step + 1u); }
    // Not `last`: naga would evaluate that again, with the new k.
    continuing { k++; break if k == channel.bodies; }
  }
}

// Those that have lived through a cascade decay after its end.
@compute @workgroup_size(64)
fn findUnstable(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count || !mustDecay(pool[id.x].label, pool[id.x].mass)) { return; }
  let job = jobOf(pool[id.x].label);
  if (RESCATTERING && pool[id.x].time < jobs[job].cascadeEnd) { put(id.x, flownTo(hadronAt(id.x), jobs[job].cascadeEnd)); }
  markUnstable(id.x, 0u);
}

// One generation. The cascade runs one in each of its steps.
@compute @workgroup_size(64)
fn decayGeneration(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < room.count) { decay(lists[listAt(REGION_UNSTABLE + task.step % 2u) + id.x], RESCATTERING && task.inCascade != 0u); }
}
