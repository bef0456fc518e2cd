// #include recovery
// #include status
// A Glauber event from its participants, in the form that `prepare` reads.

// The projectile's sources are those from `first` up to `middle`, and the target's up to `last`. `scale` times their
// reduced thickness is the density of energy or of entropy. Nothing lies beyond `reach` along x or y.
struct Deposition {
  first: u32,
  middle: u32,
  last: u32,
  ofEntropy: u32,
  width: f32,
  reach: f32,
  power: f32,
  scale: f32,
  plOverPt: f32,
  plateau: f32,
  sigma: f32,
  tilt: f32,
}
@group(0) @binding(16) var<uniform> depositions: array<Deposition, SLOTS>;
// x, y and a weight. Each side's ascend in y.
@group(0) @binding(17) var<storage, read> sources: array<vec4f>;

// Gaussians end here, in widths.
const TRUNCATION = 5.0;

fn thicknessAt(at: vec2f, first: u32, last: u32, width: f32) -> f32 {
  var low = first;
  var high = last;
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (sources[middle].y < at.y - TRUNCATION * width) { low = middle + 1u; } else { high = middle; }
  }
  var thickness = 0.0;
  for (var n = low; n < last; n++) {
    let source = sources[n];
    let d = (source.xy - at) / width;
    if (d.y > TRUNCATION) { break; }
    thickness += select(0.0, source.z * exp(-0.5 * min(dot(d, d), 30.0)), dot(d, d) < TRUNCATION * TRUNCATION);
  }
  return thickness / (6.2831853 * width * width);
}

// ((a^p + b^p) / 2)^(1/p) = sqrt(a b) cosh(p d)^(1/p), with d = ln(a / b) / 2. This form keeps its digits at small p.
fn reducedThickness(a: f32, b: f32, p: f32) -> f32 {
  if (min(a, b) <= 0.0) { return select(0.0, (a + b) * exp2(-min(1.0 / max(p, 1e-3), 60.0)), p > 1e-6); }
  let d = 0.5 * log(a / b);
  let x = abs(p * d);
  let small = 0.5 * p * d * d * (1.0 - x * x * (1.0 / 6.0 - x * x * (2.0 / 45.0)));
  let large = (x + log(0.5 + 0.5 * exp(-2.0 * min(x, 20.0)))) / select(p, 1.0, x < 0.2);
  return sqrt(a) * sqrt(b) * exp(select(large, small, x < 0.2));
}

// Newton's method in ln E, where d ln E / d ln s = 1 + P / E.
fn energyAtEntropy(entropy: f32) -> f32 {
  let wanted = log(max(entropy, 1e-12));
  var logEnergy = 1.25 * wanted - 1.9;
  for (var round = 0; round < 4; round++) {
    let enthalpy = 1.0 + equilibrium(exp(logEnergy), 0.0).pressure;
    logEnergy += enthalpy * (wanted - logEnergy - log(enthalpy / kinetics(exp(logEnergy), 0.0).temperature));
  }
  return select(0.0, exp(logEnergy), entropy > 1e-12);
}

// (E, E (T_A - T_B) / (T_A + T_B)). A cell that is wider than a source takes the mean over several points.
fn energyIn(cell: vec3i, d: Deposition) -> vec2f {
  let points = vec2i(min(ceil(grid.spacing.xy / (1.2 * d.width)), vec2f(8.0)));
  var mean = vec2f(0.0);
  var n = 0;
  loop {
    let offset = (vec2f(vec2i(n % points.x, i32(u32(n) / u32(points.x)))) + 0.5) / vec2f(points) - 0.5;
    let at = positionOf(vec3f(cell) + vec3f(offset, 0.0)).xy;
    let near = cell.z == 0 && all(abs(at) < vec2f(d.reach));
    let a = thicknessAt(at, d.first, select(d.first, d.middle, near), d.width);
    let b = thicknessAt(at, d.middle, select(d.middle, d.last, near), d.width);
    let density = d.scale * reducedThickness(a, b, d.power);
    mean += select(density, energyAtEntropy(density), d.ofEntropy != 0u) * vec2f(1.0, (a - b) / max(a + b, 1e-30));
    continuing { n++; break if n >= points.x * points.y; }
  }
  return mean / f32(points.x * points.y);
}

// A cell of the first plane fills its whole column: a plateau in eta, with Gaussian tails.
@compute @workgroup_size(64)
fn deposit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = activeCell(group.x, lane);
  if (index >= u32(grid.cells.x * grid.cells.y) || !ordered(DEPOSITED)) { return; }
  let d = depositions[slot];
  let cell = cellOf(index);
  let middle = energyIn(cell, d);
  for (var z = 0; z < grid.cells.z; z++) {
    let eta = positionOf(vec3f(0.0, 0.0, f32(z))).z;
    let beyond = max(abs(eta) - d.plateau, 0.0) / d.sigma;
    let envelope = select(0.0, exp(-0.5 * min(beyond * beyond, 30.0)), beyond < TRUNCATION);
    let energy = envelope * (middle.x + middle.y * clamp(d.tilt * eta, -1.0, 1.0));
    let transverse = 3.0 / (2.0 + d.plOverPt) * equilibrium(max(energy, medium.vacuumEnergy), 0.0).pressure;
    let pressures = transverse * vec3f(1.0, 1.0, d.plOverPt);
    storeNext(texel(vec3i(cell.xy, z)), Cell(vec4f(0.0, 0.0, 0.0, energy), vec4f(pressures, 0.0), vec4f(0.0), vec2f(0.0)));
  }
}
