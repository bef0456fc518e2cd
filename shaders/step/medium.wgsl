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

fn lookUp(energy: f32, row: i32) -> vec4f {
  let x = clamp((log2(energy) - TABLE_START) * TABLE_SCALE, 0.0, f32(TABLE_POINTS) - 1.001);
  let i = i32(x);
  return mix(textureLoad(mediumTable, vec2i(i, row)), textureLoad(mediumTable, vec2i(i + 1, row)), x - f32(i));
}

// P_eq / E, dP_eq / dE, B / E and d ln m / d ln E.
struct Equilibrium { pressure: f32, soundSquared: f32, bag: f32, massSlope: f32 }

fn equilibrium(energy: f32) -> Equilibrium {
  if (!MASSIVE) { return Equilibrium(1.0 / 3.0, 1.0 / 3.0, 0.0, 0.0); }
  let row = lookUp(energy, 0);
  return Equilibrium(row.x, row.y, row.z, row.w);
}

// `rates` are 1 / tau_eq for the shear and for the trace; `logDensity` is ln((E - B) / N m^4).
struct Kinetics { rates: vec2f, logDensity: f32, temperature: f32 }

fn kinetics(energy: f32) -> Kinetics {
  let row = lookUp(energy, 1);
  return Kinetics(row.xy, row.z, row.w);
}
