// `hadrons.cuts`, with the hyperbolic sines of the ranges in eta.
struct Cuts { flowPt: vec2f, sinhEta: f32, sinhEtEta: f32, sinhFlowEta: f32, rapidity: f32, flowEta: f32 }
@group(0) @binding(8) var<uniform> cuts: Cuts;

// The built-in loses its digits below 0.
fn arsinh(x: f32) -> f32 { return sign(x) * log(abs(x) + sqrt(x * x + 1.0)); }

// A hadron's rapidity, without the boost of its four-momentum that a large eta would ruin.
fn rapidityOf(momentum: vec3f, mt: f32, eta: f32) -> f32 { return select(0.0, eta, MILNE) + arsinh(momentum.z / mt); }
