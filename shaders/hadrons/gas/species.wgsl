// #include boost
// The table of hadrons, as src/hadrons/gas/decay-tables.ts packs it.

// It decays at masses below `decaysBelow`, into the range `channels`, and lives hbar c / `lifeWidth`. In the cascade it
// decays into `flightChannels` instead. `counted` numbers the kinds of the observables from 1, and `selections` has
// a bit for each that takes it.
struct Species {
  mass: f32,
  width: f32,
  leastMass: f32,
  greatestMass: f32,
  threshold: f32,
  decaysBelow: f32,
  lifeWidth: f32,
  channels: vec2u,
  flightChannels: vec2u,
  widthsAt: u32,
  reactant: u32,
  quarkShare: f32,
  baryon: i32,
  strangeness: i32,
  charge: i32,
  counted: u32,
  selections: u32,
  weak: u32,
}
@group(0) @binding(13) var<storage, read> species: array<Species>;

// A species' channels ascend in `threshold`, and `cumulative` adds their branching ratios. A fifth daughter has no width.
struct Channel { daughters: vec4u, fifth: u32, bodies: u32, threshold: f32, cumulative: f32 }
@group(0) @binding(14) var<storage, read> channels: array<Channel>;

// The cascade's functions of the mass: first the bounds on the cross sections of formation.
// From a species' `widthsAt`: at each of WIDTH_POINTS masses, its width up to each flight channel.
@group(0) @binding(15) var<storage, read> massCurves: array<f32>;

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

// Where a mass lies in a species' table of widths.
struct WidthRow { at: u32, stride: u32, beyond: f32 }

fn widthRow(kind: u32, mass: f32) -> WidthRow {
  let range = species[kind].flightChannels;
  let share = (mass - species[kind].leastMass) / max(species[kind].greatestMass - species[kind].leastMass, 1e-9);
  let place = clamp(share, 0.0, 0.99999) * f32(WIDTH_POINTS - 1u);
  return WidthRow(species[kind].widthsAt + u32(place) * (range.y - range.x) - range.x, range.y - range.x, fract(place));
}

fn widthUpTo(row: WidthRow, channel: u32) -> f32 { return mix(massCurves[row.at + channel], massCurves[row.at + row.stride + channel], row.beyond); }

// Gamma(M) in the cascade; 0 for a hadron that does not decay there.
fn widthInFlight(kind: u32, mass: f32) -> f32 {
  if (!RESCATTERING) { return 0.0; }
  let range = species[kind].flightChannels;
  let end = openChannels(range, mass);
  if (end == range.x) { return 0.0; }
  return widthUpTo(widthRow(kind, mass), end - 1u);
}

// The line shape of src/hadrons/gas/gas.ts for up to four states, without its norm.
fn lineShapes(mass: vec4f, pole: vec4f, width: vec4f, threshold: vec4f) -> vec4f {
  let running = width * sqrt(max(mass - threshold, vec4f(1e-4)) / max(pole - threshold, 0.5 * width));
  return running / ((mass - pole) * (mass - pole) + 0.25 * running * running);
}

// b(k, M) = (k / M) x / (1 + x), with x = (k fm / hbar c)^2: how a P wave opens.
fn barrier(k: f32, mass: f32) -> f32 { return k / mass * k * k / (HBARC * HBARC + k * k); }

// The momentum of either product of mass -> a + b, where `kinetic` is mass - a - b.
fn breakup(a: vec4f, b: vec4f, kinetic: vec4f) -> vec4f {
  let mass = a + b + kinetic;
  let square = kinetic * (kinetic + 2.0 * a) * (kinetic + 2.0 * b) * (mass + a + b);
  let p = sqrt(square) / max(2.0 * mass, vec4f(1e-9));
  // A step of Newton's method, so that a device's bias in roots and quotients does not become one in the energy.
  return p + p * (square - 4.0 * mass * mass * p * p) / max(2.0 * square, vec4f(1e-30));
}

fn momentumOfPair(mass: f32, a: f32, b: f32) -> f32 { return breakup(vec4f(a), vec4f(b), vec4f(max(mass - a - b, 0.0))).x; }
