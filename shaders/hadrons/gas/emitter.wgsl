// #include tensor
// A surface element, matched to the hadron gas: in its rest frame f = fugacity f_eq(sqrt(p.kappa.p + m^2) / lambda).
// `stretch` is kappa^(-1/2), which takes a thermal momentum to p. `normal` is dSigma_mu in the rest frame.
// With baryons, f also has the factor exp(potentials . (B, S, Q)). `candidates` is their mean number in one sample.
struct Emitter {
  stretchDiagonal: vec3f,
  lambda: f32,
  stretchMixed: vec3f,
  fugacity: f32,
  normal: vec4f,
  potentials: vec3f,
  level: u32,
  candidates: f32,
  // fugacity det(stretch)
  scale: f32,
  safeguards: u32,
}
const ADJUSTED = 1u;
const UNSETTLED = 2u;
@group(0) @binding(11) var<storage, read_write> emitters: array<Emitter>;

// Candidates are drawn from thermal gases at the temperatures hottest exp(-LEVEL_STEP level). For each level, `thermal`
// has the logarithm of each class's density, then from `sharesAt` its share up to each of its mass bins. From `guidesAt`
// it has the bin in which each of `guideSlices` equal shares begins. Without baryons all hadrons are one class.
struct ChargeClass { charges: vec3f, family: u32 }
const CLASSES = 64u;
struct Gas {
  hottest: f32,
  coldest: f32,
  lambdaLimit: f32,
  lightestMass: f32,
  bins: u32,
  classCount: u32,
  sharesAt: u32,
  guidesAt: u32,
  guideSlices: u32,
  equilibriaAt: u32,
  classes: array<ChargeClass, CLASSES>,
}
@group(0) @binding(0) var<uniform> gas: Gas;
@group(0) @binding(12) var<storage, read> thermal: array<f32>;

fn levelAbove(lambda: f32) -> u32 { return u32(max(log(gas.hottest / lambda) / LEVEL_STEP + 1e-4, 0.0)); }
fn temperatureOf(level: u32) -> f32 { return gas.hottest * exp(-LEVEL_STEP * f32(level)); }

fn candidatesInClass(c: u32, level: u32, potentials: vec3f) -> f32 {
  return exp(max(thermal[level * gas.classCount + c] + dot(potentials, gas.classes[c].charges), -80.0));
}

fn candidateDensity(level: u32, potentials: vec3f) -> f32 {
  if (!BARYONS) { return exp(thermal[level]); }
  var density = 0.0;
  for (var c = 0u; c < gas.classCount; c++) { density += candidatesInClass(c, level, potentials); }
  return density;
}

// p.dSigma / p^0 is never above this.
fn fluxBound(normal: vec4f) -> f32 { return abs(normal.x) + length(normal.yzw); }
