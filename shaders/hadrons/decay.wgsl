// #include particle
// One generation of decays, isotropic and uniform in phase space.

// A species' channels ascend in `threshold`, and `cumulative` adds their branching ratios. A fifth daughter has no width.
struct Channel { daughters: vec4u, fifth: u32, bodies: u32, threshold: f32, cumulative: f32 }
@group(0) @binding(6) var<storage, read> channels: array<Channel>;
@group(0) @binding(7) var<storage, read> parents: array<Particle>;

// What the random numbers of a decay are for; sampling has the ones before.
const CHANNEL = 3u;
const MASSES = 4u;
const MASSES_KEPT = 5u;
const PHASE_SPACE = 6u;
const ANGLES = 7u;
const DAUGHTER_KEY = 8u;

// The end of the channels in `range` that are open at `mass`.
fn openChannels(range: vec2u, mass: f32) -> u32 {
  var low = range.x;
  var high = range.y;
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (channels[middle].threshold < mass) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

// The open channels share the whole width, in the ratios of the table.
fn chooseChannel(first: u32, end: u32, random: f32) -> Channel {
  var low = first;
  var high = end - 1u;
  let wanted = random * channels[high].cumulative;
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (channels[middle].cumulative < wanted) { low = middle + 1u; } else { high = middle; }
  }
  return channels[low];
}

// (pole, half the width, least, greatest), or zeros where there is no such daughter.
fn lineOf(index: u32, present: bool) -> vec4f {
  let s = species[index];
  return select(vec4f(0.0), vec4f(s.mass, 0.5 * s.width, s.leastMass, s.greatestMass), present);
}

// The first four daughters' masses, with a sum below `available`: Breit-Wigner, times the root of the energy left over.
// Without WIDTHS a daughter leaves its pole only where the channel would otherwise be closed.
fn drawMasses(channel: Channel, available: f32, key: vec2u) -> vec4f {
  let d = channel.daughters;
  let lines = transpose(mat4x4f(lineOf(d.x, true), lineOf(d.y, true), lineOf(d.z, channel.bodies > 2u), lineOf(d.w, channel.bodies > 3u)));
  let pole = lines[0];
  let halfWidth = max(lines[1], vec4f(1e-6));
  let least = lines[2];
  let ones = vec4f(1.0);
  if (all(least == lines[3]) || (!WIDTHS && dot(pole, ones) < available)) { return pole; }

  let room = available - dot(least, ones);
  let greatest = min(lines[3], least + room);
  let lowAngle = atan((least - pole) / halfWidth);
  let highAngle = atan((greatest - pole) / halfWidth);
  for (var attempt = 0u; attempt < 200u; attempt++) {
    // The clamp takes up the built-ins' rounding.
    let masses = clamp(pole + halfWidth * tan(mix(lowAngle, highAngle, uniforms(key, MASSES, attempt))), least, greatest);
    let chance = uniforms(key, MASSES_KEPT, attempt).x;
    if (chance * chance * room < available - dot(masses, ones)) { return masses; }
  }
  return least;
}

// The momentum of either product of mass -> a + b, where `kinetic` is mass - a - b.
fn breakup(a: vec4f, b: vec4f, kinetic: vec4f) -> vec4f {
  let mass = a + b + kinetic;
  let square = kinetic * (kinetic + 2.0 * a) * (kinetic + 2.0 * b) * (mass + a + b);
  let p = sqrt(square) / max(2.0 * mass, vec4f(1e-9));
  // A step of Newton's method, so that a device's bias in roots and quotients does not become one in the energy.
  return p + p * (square - 4.0 * mass * mass * p * p) / max(2.0 * square, vec4f(1e-30));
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

fn decay(parent: Particle) {
  let kind = species[parent.kind];
  let end = openChannels(kind.channels, parent.mass);
  let closed = end == kind.channels.x;
  if (closed || kind.watched != 0u) { report(parent, select(DECAYED, UNDECAYED, closed)); }
  if (closed) { return; }

  let channel = chooseChannel(kind.channels.x, end, uniforms(parent.key, CHANNEL, 0u).x);
  let fifth = select(0.0, species[channel.fifth].leastMass, channel.bodies == 5u);
  var chain = Chain();
  var masses = vec4f(0.0);
  if (channel.bodies > 1u) {
    masses = drawMasses(channel, parent.mass - fifth, parent.key);
    chain = drawChain(parent.mass, masses, fifth, channel.bodies, parent.key);
  }

  // What is left takes the rest of the momentum, so that the sum is exact.
  var momentum = parent.momentum;
  var mass = parent.mass;
  for (var k = 0u; k < channel.bodies; k++) {
    let place = min(k, 3u);
    var daughter = Particle(momentum, mass, hash(vec4u(parent.key, DAUGHTER_KEY, k)).xy, parent.candidate, select(channel.daughters[place], channel.fifth, k == 4u));
    if (k + 1u < channel.bodies) {
      let p = chain.momentum[place];
      daughter.mass = masses[place];
      daughter.momentum = boosted(p * direction(uniforms(parent.key, ANGLES, k).xy), sqrt(p * p + daughter.mass * daughter.mass), momentum / mass);
      momentum -= daughter.momentum;
      mass = chain.rest[place];
    }
    release(daughter, FINAL);
  }
}

@compute @workgroup_size(64)
fn decayGeneration(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&parents)) { decay(parents[id.x]); }
}
