struct Medium {
  signalSquared: f32,
  hotEnergy: f32,
  freezeoutEnergy: f32,
  vacuumEnergy: f32,
  vacuumPressure: f32,
  leastPressure: f32,
  greatestPressure: f32,
  greatestMomentum: f32,
}
@group(0) @binding(2) var<uniform> medium: Medium;
@group(0) @binding(3) var mediumTable: texture_storage_2d<rgba32float, read>;

// With baryons there are three rows for each nu = n / E^(3/4). These lie evenly in its root, and it is linear between them.
struct Found { values: vec4f, perNu: vec4f }

fn alongEnergy(x: f32, row: i32) -> vec4f {
  let i = i32(x);
  return mix(textureLoad(mediumTable, vec2i(i, row)), textureLoad(mediumTable, vec2i(i + 1, row)), x - f32(i));
}

fn placeOfEnergy(energy: f32) -> f32 { return clamp((log2(energy) - TABLE_START) * TABLE_SCALE, 0.0, f32(TABLE_POINTS) - 1.001); }

const PER_NU = f32(NU_INTERVALS * NU_INTERVALS) / GREATEST_NU;
fn placeOfNu(nu: f32) -> f32 { return min(abs(nu), 0.9999 * GREATEST_NU) * PER_NU; }

fn lookUp(energy: f32, nu: f32, row: i32) -> Found {
  let x = placeOfEnergy(energy);
  if (!BARYONS) { return Found(alongEnergy(x, row), vec4f(0.0)); }
  let j = floor(sqrt(placeOfNu(nu)));
  let below = alongEnergy(x, 3 * i32(j) + row);
  let slope = (alongEnergy(x, 3 * i32(j) + 3 + row) - below) / (2.0 * j + 1.0);
  return Found(below + (placeOfNu(nu) - j * j) * slope, sign(nu) * PER_NU * slope);
}

fn nuAt(energy: f32, density: f32) -> f32 { return density * inverseSqrt(energy) * inverseSqrt(sqrt(energy)); }

// P_eq / E, dP_eq / dE, B / E and d ln m / d ln E, along the isentrope; and d(P_eq / E) / d nu.
struct Equilibrium { pressure: f32, soundSquared: f32, bag: f32, massSlope: f32, perNu: f32 }

fn equilibrium(energy: f32, nu: f32) -> Equilibrium {
  if (!MASSIVE) { return Equilibrium(1.0 / 3.0, 1.0 / 3.0, 0.0, 0.0, 0.0); }
  let row = lookUp(energy, nu, 0);
  return Equilibrium(row.values.x, row.values.y, row.values.z, row.values.w, row.perNu.x);
}

// `rates` are 1 / tau_eq for the shear and for the trace; `logDensity` is ln((E - B) / N m^4).
struct Kinetics { rates: vec2f, logDensity: f32, temperature: f32 }

fn kinetics(energy: f32, nu: f32) -> Kinetics {
  let row = lookUp(energy, nu, 1).values;
  return Kinetics(row.xy, row.z, row.w);
}

// Beyond the table the medium is taken as conformal.
fn temperatureAt(energy: f32, nu: f32) -> f32 {
  let lastEnergy = exp2(TABLE_START + f32(TABLE_POINTS - 1) / TABLE_SCALE);
  return kinetics(energy, nu).temperature * select(1.0, sqrt(sqrt(energy / lastEnergy)), energy > lastEnergy);
}

// (E + P) / s, which is T without baryons.
fn effectiveTemperature(energy: f32, nu: f32) -> f32 {
  if (!BARYONS) { return kinetics(energy, nu).temperature; }
  return lookUp(energy, nu, 2).values.x;
}

// There the table repeats the densest state that it knows.
fn isBeyondTable(energy: f32, nu: f32) -> bool {
  let nearest = vec2i(i32(placeOfEnergy(energy) + 0.5), 3 * i32(sqrt(placeOfNu(nu)) + 0.5) + 2);
  return abs(nu) > GREATEST_NU || textureLoad(mediumTable, nearest).y > 0.0;
}
