// #include boost
// #include texels
// The table of hadrons, as src/hadrons/gas/decay-tables.ts packs it.

// It decays at masses below `decaysBelow`, into the range `channels`. A resonance has its widths at `widthsAt`; any other
// has 0 there, and lives hbar c / `lifeWidth`. `counted` numbers the kinds of the observables from 1, and `selections` has
// a bit for each that takes it. Its pair with b is entry `pairsAt` + b's `reactant`. Members that are read together share a texel.
struct Species {
  @align(16) mass: f32,
  leastMass: f32,
  greatestMass: f32,
  widthsAt: u32,
  reactant: u32,
  pairsAt: u32,
  quarkShare: f32,
  baryon: i32,
  strangeness: i32,
  charge: i32,
  counted: u32,
  selections: u32,
  channels: vec2u,
  decaysBelow: f32,
  weak: u32,
  width: f32,
  lineArea: f32,
  lifeWidth: f32,
}
@group(0) @binding(13) var species: texture_storage_2d<rgba32uint, read>;
// #texels Species in species

// A species' channels ascend in `threshold`, and `cumulative` adds their branching ratios. A fifth daughter has no width.
struct Channel { daughters: vec4u, fifth: u32, bodies: u32, threshold: f32, cumulative: f32, wave: u32 }
@group(0) @binding(14) var channels: texture_storage_2d<rgba32uint, read>;
// #texels Channel in channels

// Functions of the mass: first those of the cross sections. From a species' `widthsAt`: its width at WIDTH_POINTS masses,
// and then, at each of them, its width up to each channel.
@group(0) @binding(15) var massCurves: texture_storage_2d<rgba32uint, read>;

fn massCurve(at: u32) -> f32 { return bitcast<f32>(textureLoad(massCurves, texelAt(at / 4u))[at % 4u]); }

// The end of the channels in `range` that are open at `mass`.
fn openChannels(range: vec2u, mass: f32) -> u32 {
  var low = range.x;
  var high = range.y;
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (loadChannel(middle).threshold < mass) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

// Where a mass lies among the WIDTH_POINTS of a line.
fn placeOnLine(mass: f32, least: f32, greatest: f32) -> f32 {
  return clamp((mass - least) / max(greatest - least, 1e-9), 0.0, 0.99999) * f32(WIDTH_POINTS - 1u);
}

struct WidthRow { at: u32, stride: u32, beyond: f32 }

fn widthRow(s: Species, mass: f32) -> WidthRow {
  let range = s.channels;
  let place = placeOnLine(mass, s.leastMass, s.greatestMass);
  return WidthRow(s.widthsAt + WIDTH_POINTS + u32(place) * (range.y - range.x) - range.x, range.y - range.x, fract(place));
}

fn widthUpTo(row: WidthRow, channel: u32) -> f32 { return mix(massCurve(row.at + channel), massCurve(row.at + row.stride + channel), row.beyond); }

struct Line { pole: f32, least: f32, greatest: f32, widthsAt: u32 }

fn lineOf(s: Species) -> Line { return Line(s.mass, s.leastMass, s.greatestMass, s.widthsAt); }

// Gamma(M); 0 for a hadron that is no resonance.
fn widthOn(line: Line, mass: f32) -> f32 {
  if (line.widthsAt == 0u) { return 0.0; }
  let place = placeOnLine(mass, line.least, line.greatest);
  let at = line.widthsAt + u32(place);
  return max(mix(massCurve(at), massCurve(at + 1u), fract(place)), 1e-9);
}

// A resonance forms with its Breit-Wigner, but its thermal number has that over the line's area. So, to balance
// formation, its rate of decay in the cascade has the area as a factor.
fn widthOf(kind: u32, mass: f32) -> f32 {
  let s = loadSpecies(kind);
  return select(1.0, s.lineArea, RESCATTERING) * widthOn(lineOf(s), mass);
}

// The Breit-Wigner, (2 / pi) Gamma(M) / (4 (M - M_R)^2 + Gamma(M)^2).
fn lineShape(line: Line, mass: f32) -> f32 {
  let width = widthOn(line, mass);
  let offset = 2.0 * (mass - line.pole);
  return 0.63661977 * width / max(offset * offset + width * width, 1e-30);
}

// The square of Blatt and Weisskopf's factor, for a radius of 1 fm. It rises from k^(2 wave) to 1.
fn barrier(k: f32, wave: u32) -> f32 {
  let x = k * k / (HBARC * HBARC);
  let powers = x * vec4f(1.0, x, x * x, x * x * x);
  let factors = powers / (powers + vec4f(1.0, 9.0 + 3.0 * x, 225.0 + x * (45.0 + 6.0 * x), 11025.0 + x * (1575.0 + x * (135.0 + 10.0 * x))));
  return select(dot(factors, vec4f(vec4u(wave) == vec4u(1u, 2u, 3u, 4u))), 1.0, wave == 0u);
}

// The momentum of either product of mass -> a + b, where `kinetic` is mass - a - b.
fn breakup(a: vec4f, b: vec4f, kinetic: vec4f) -> vec4f {
  let mass = a + b + kinetic;
  let square = kinetic * (kinetic + 2.0 * a) * (kinetic + 2.0 * b) * (mass + a + b);
  let p = sqrt(square) / max(2.0 * mass, vec4f(1e-9));
  // A step of Newton's method, so that a device's bias in roots and quotients does not become one in the energy.
  return p + p * (square - 4.0 * mass * mass * p * p) / max(2.0 * square, vec4f(1e-30));
}

fn momentumOfPair(mass: f32, a: f32, b: f32) -> f32 { return breakup(vec4f(a), vec4f(b), vec4f(max(mass - a - b, 0.0))).x; }
