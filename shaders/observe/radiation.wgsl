// #include boost
// #include cell
// #include medium
// #include quarks
// #include random
// #include status
// Thermal dileptons and photons from the middle of each step. docs/radiation.md has the rates. Each cell draws a few
// points of the integrals over momenta, from a lattice that is shifted at random.

// The dileptons' masses and then the photons' p_T, each in x.
const RADIATED_POINTS = 32u;
@group(0) @binding(8) var<uniform> radiatedAt: array<vec4f, RADIATED_POINTS>;
@group(0) @binding(9) var<storage, read> hadronicRates: array<f32>;
@group(0) @binding(11) var<storage, read_write> radiated: array<atomic<u32>>;

const PI = 3.14159265;
const ALPHA = 0.0072973526;
// The sum of the quarks' squared charges.
const CHARGES = 0.66666667;
const PER_FM4 = 1.0 / (HBARC * HBARC * HBARC * HBARC);

// A yield; it times e^(2 i phi) and e^(3 i phi); and it times the leptons' quadrupole.
struct Emitted { number: f32, second: vec2f, third: vec2f, quadrupole: f32 }

fn withEmitted(e: Emitted, weight: f32, along: vec2f, quadrupole: f32) -> Emitted {
  let z = along * inverseSqrt(max(dot(along, along), 1e-20));
  let second = vec2f(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y);
  let third = vec2f(second.x * z.x - second.y * z.y, second.x * z.y + second.y * z.x);
  return Emitted(e.number + weight, e.second + weight * second, e.third + weight * third, e.quadrupole + weight * quadrupole);
}

// Yields span many decades, and integers add to the same bits in any order. So each point has sums of 64 bits in several
// units, 2^12 apart, and a cell takes the one in which its yield has 12 to 24 bits.
fn record(point: u32, e: Emitted, scale: f32) {
  if (!(e.number * scale > exp2(LEAST_UNIT + 12.0))) { return; }
  let unit = u32(min((log2(e.number * scale) - LEAST_UNIT) / 12.0 - 1.0, f32(UNITS - 1u)));
  var parts = array(e.number, e.second.x, e.second.y, e.third.x, e.third.y, e.quadrupole);
  let factor = scale * exp2(-LEAST_UNIT - 12.0 * f32(unit));
  for (var k = 0u; k < PARTS; k++) {
    let at = 2u * (((slot * (MASSES_COUNT + PT_COUNT) + point) * PARTS + k) * UNITS + unit);
    let amount = i32(round(parts[k] * factor));
    let carry = u32(atomicAdd(&radiated[at], u32(amount)) > ~u32(amount));
    atomicAdd(&radiated[at + 1u], u32(amount >> 31u) + carry);
  }
}

// A cell that emits. `eta` is its rapidity, within `etaWidth`; `shift` moves its lattice of points.
struct Source { u: vec3f, quarks: Quarks, eta: f32, etaWidth: f32, draws: u32, shift: vec4u }

// Point n of a Kronecker lattice, whose steps are the powers of 1 / 1.1673, and of 1 / 1.3247 for two more numbers.
fn latticePoint(s: Source, n: u32) -> vec4f { return toUniforms(s.shift + n * vec4u(3679390609u, 3152041523u, 2700274805u, 2313257647u)); }
fn furtherPoint(s: Source, n: u32) -> vec2f { return toUniforms(s.shift.wzyx * 2654435769u + n * vec4u(3242174889u, 2447445414u, 0u, 0u)).xy; }

// A draw from the logistic distribution of this scale, and one over its density.
fn logistic(random: f32, scale: f32) -> vec2f { return scale * vec2f(log(random / (1.0 - random)), 1.0 / (random * (1.0 - random))); }

// The quarks are p = q e^(+-w) a m, for directions m. Then M^2 = q^2 g, with g = 2 (|a m_1| |a m_2| - a m_1 . a m_2), and
// INT d^4Q delta(M - |Q|) <f f> = 16 pi (det a)^2 M^3 <INT dw f f / (|a m_1| |a m_2| g^2)>.
fn dileptonsAt(mass: f32, s: Source) -> Emitted {
  let T = s.quarks.temperature;
  var e = Emitted();
  for (var n = 0u; n < s.draws; n++) {
    let random = latticePoint(s, n);
    let further = furtherPoint(s, n);
    let first = direction(random.xy);
    // Heavy pairs come from quarks that meet nearly head-on. The cosine has the density 1 / (4 random.z).
    let cosine = 2.0 * random.z * random.z - 1.0;
    let across = unitVector(cross(first, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 0.0, 1.0), abs(first.x) > 0.7)));
    let azimuth = PI * (2.0 * random.w - 1.0);
    let second = cosine * first + sqrt(1.0 - cosine * cosine) * (cos(azimuth) * across + sin(azimuth) * cross(first, across));
    let a = apply(s.quarks.stretch, first);
    let b = apply(s.quarks.stretch, second);
    let sizes = vec2f(length(a), length(b));
    let g = max(2.0 * (sizes.x * sizes.y - dot(a, b)), 1e-6);
    let q = mass * inverseSqrt(g);
    let w = logistic(further.x, min(0.5 * sqrt(T / q), 0.8));
    let momenta = q * exp(vec2f(w.x, -w.x));
    var weight = 2.0 * random.z * w.y * fermi(momenta.x / T) * fermi(momenta.y / T) / (sizes.x * sizes.y * g * g);
    let p1 = onShell(boosted(momenta.x * a, momenta.x * sizes.x, s.u), 0.0);
    let p2 = onShell(boosted(momenta.y * b, momenta.y * sizes.y, s.u), 0.0);
    let pair = p1 + p2;
    if (!BOOST_INVARIANT) {
      let inLab = boostedAlongZ(pair, s.eta + s.etaWidth * (further.y - 0.5));
      weight *= f32(abs(inLab.w) < TANH_OF_WINDOW * inLab.x);
    }
    // In the Collins-Soper frame. The leptons have a tenth of the quarks' quadrupole.
    let axis = clamp(2.0 * (p1.w * p2.x - p2.w * p1.x) / (mass * sqrt(mass * mass + dot(pair.yz, pair.yz))), -1.0, 1.0);
    e = withEmitted(e, weight, pair.yz, 0.05 * (3.0 * axis * axis - 1.0));
  }
  return e;
}

// Arnold, Moore and Yaffe's fit, with the quarks' own occupation.
fn plasmaRate(p: vec3f, quarks: Quarks) -> f32 {
  let T = quarks.temperature;
  let x = max(length(p) / T, 1e-3);
  let g2 = 4.0 * PI * ALPHA_S;
  let twoToTwo = 0.5 * log(6.0 * x / g2) + 0.041 / x - 0.3615 + 1.01 * exp(-1.35 * x);
  let collinear = 1.2247449 * (0.548 * log(12.28 + 1.0 / x) / (x * sqrt(x)) + 0.133 * x * inverseSqrt(1.0 + x / 16.27));
  return 2.0 * CHARGES * ALPHA * PER_FM4 / (8.0 * PI * PI * PI) * g2 * T * T * fermi(length(apply(quarks.shrink, p)) / T) * (twoToTwo + collinear);
}

// Beyond the table's energies its logarithm goes straight on.
fn hadronicRate(energy: f32, temperature: f32) -> f32 {
  let place = max(vec2f(energy / PHOTON_STEP_E - 1.0, (temperature - PHOTON_FIRST_T) / PHOTON_STEP_T), vec2f(0.0));
  let below = min(vec2u(place), vec2u(PHOTON_ENERGIES, PHOTON_TEMPERATURES) - 2u);
  let beyond = place - vec2f(below);
  let at = below.y * PHOTON_ENERGIES + below.x;
  let colder = mix(hadronicRates[at], hadronicRates[at + 1u], beyond.x);
  let hotter = mix(hadronicRates[at + PHOTON_ENERGIES], hadronicRates[at + PHOTON_ENERGIES + 1u], beyond.x);
  return select(0.0, exp(max(mix(colder, hotter, beyond.y), -80.0)), temperature >= PHOTON_FIRST_T);
}

// At y = 0. A boost-invariant cell stands for all its boosts, so there y - eta is integrated over.
fn photonsAt(pt: f32, s: Source) -> Emitted {
  let T = s.quarks.temperature;
  let isHadronic = HAS_HADRONS && T < PHOTON_FIRST_T + PHOTON_STEP_T * f32(PHOTON_TEMPERATURES - 1u);
  let flow = s.u.z * inverseSqrt(1.0 + dot(s.u, s.u));
  let width = 0.7 * sqrt(T / pt) * select(s.quarks.stretch.d.z / largest(s.quarks.stretch.d), 1.0, isHadronic);
  var e = Emitted();
  for (var n = 0u; n < s.draws; n++) {
    let random = latticePoint(s, n);
    var apart = vec2f(s.etaWidth * (random.y - 0.5) - s.eta, 1.0);
    if (BOOST_INVARIANT) { apart = logistic(random.y, width) + vec2f(0.5 * log((1.0 + flow) / (1.0 - flow)), 0.0); }
    let phi = PI * (2.0 * random.x - 1.0);
    let inCell = boostedAlongZ(pt * vec4f(1.0, cos(phi), sin(phi), 0.0), clamp(apart.x, -15.0, 15.0));
    let p = boosted(inCell.yzw, inCell.x, -s.u);
    e = withEmitted(e, apart.y * select(plasmaRate(p, s.quarks), hadronicRate(length(p), T), isHadronic), inCell.yz, 0.0);
  }
  return e;
}

@compute @workgroup_size(64)
fn radiate(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = activeCell(group.x, lane);
  if (index >= grid.count) { return; }
  let c = loadState(texelOf(index));
  if (!(energyOf(c) > medium.freezeoutEnergy)) { return; }
  let T = temperatureAt(energyOf(c), nuOf(c));
  let plain = equilibriumQuarks(T);
  var squeezed = plain;
  if (VISCOUS) { squeezed = quarksWith(shifted(pressureOf(c), equilibrium(energyOf(c), nuOf(c)).bag), T); }
  let alongEta = f32(MILNE && HAS_Z);
  // A small grid has too few cells to average over.
  let draws = clamp(POINTS_OF_GRID / grid.count, LEAST_DRAWS, GREATEST_DRAWS);
  var s = Source(velocityOf(c), squeezed, alongEta * positionOf(vec3f(cellOf(index))).z, alongEta * grid.spacing.z, draws, hash(vec4u(index, clock.step, 0u, 0u)));
  let jacobian = select(1.0, clock.time + 0.5 * clock.interval, MILNE);
  let volume = jacobian * clock.interval / f32(draws);

  if (EQUILIBRIUM_DILEPTONS) { s.quarks = plain; }
  for (var k = 0u; k != MASSES_COUNT; k++) {
    let mass = radiatedAt[k].x;
    let rate = ALPHA * ALPHA * 3.0 * CHARGES * PER_FM4 / (12.0 * PI * PI * PI * PI);
    record(k, dileptonsAt(mass, s), volume * rate * 16.0 * PI * s.quarks.volume * s.quarks.volume * mass * mass * mass);
  }
  s.quarks = squeezed;
  if (EQUILIBRIUM_PHOTONS) { s.quarks = plain; }
  for (var k = MASSES_COUNT; k != MASSES_COUNT + PT_COUNT; k++) { record(k, photonsAt(radiatedAt[k].x, s), volume); }
}
