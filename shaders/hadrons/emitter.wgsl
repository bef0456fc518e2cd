// #include tensor
// A surface element, matched to the hadron gas: in its rest frame f = fugacity f_eq(sqrt(p.kappa.p + m^2) / lambda).
// `stretch` is kappa^(-1/2), which takes a thermal momentum to p. `normal` is dSigma_mu in the rest frame.
struct Emitter { stretchDiagonal: vec3f, lambda: f32, stretchMixed: vec3f, fugacity: f32, normal: vec4f, u: vec3f, level: u32 }

// Candidates are drawn from thermal gases at the temperatures hottest exp(-LEVEL_STEP level).
struct Gas { hottest: f32, coldest: f32, lightestMass: f32, bins: u32, stream: vec2u }
@group(0) @binding(0) var<uniform> gas: Gas;

fn levelAbove(lambda: f32) -> u32 { return u32(max(log(gas.hottest / lambda) / LEVEL_STEP + 1e-4, 0.0)); }
fn temperatureOf(level: u32) -> f32 { return gas.hottest * exp(-LEVEL_STEP * f32(level)); }

// p.dSigma / p^0 is never above this.
fn fluxBound(normal: vec4f) -> f32 { return abs(normal.x) + length(normal.yzw); }
