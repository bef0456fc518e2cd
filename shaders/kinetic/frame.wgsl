// #include tensor
// The rest frame is the pure boost L = 1 + u u^T / (1 + gamma) of the grid's orthonormal frame.

// `density` is (T^{tau i}, T^{tau tau}); `stress` is T^{ij}.
struct EnergyMomentum { density: vec4f, stress: Sym, gamma: f32 }

// p = P / E in the rest frame.
fn energyMomentum(energy: f32, u: vec3f, p: Sym) -> EnergyMomentum {
  let gammaSquared = 1.0 + dot(u, u);
  let gamma = sqrt(gammaSquared);
  let g = 1.0 / (1.0 + gamma);
  let pu = apply(p, u);
  let upu = dot(u, pu);
  let moving = paired(u, g * pu + 0.5 * (1.0 + g * g * upu) * u);
  return EnergyMomentum(
    energy * vec4f((gamma + g * upu) * u + pu, gammaSquared + upu),
    Sym(energy * (p.d + moving.d), energy * (p.o + moving.o)),
    gamma);
}

// (T^{axis i}, T^{axis tau})
fn fluxAlong(t: EnergyMomentum, axis: i32) -> vec4f {
  if (axis == 0) { return vec4f(t.stress.d.x, t.stress.o.xy, t.density.x); }
  if (axis == 1) { return vec4f(t.stress.o.x, t.stress.d.y, t.stress.o.z, t.density.y); }
  return vec4f(t.stress.o.yz, t.stress.d.z, t.density.z);
}

// `restShare` is E / T^{tau tau}.
struct Landau { u: vec3f, restShare: f32, shift: f32 }

// The flow with m = T^{tau i} / T^{tau tau}. It points along (c + p)^-1 m, where c = gamma (1 + p_nn) - p_nn, and its
// speed solves a quadratic. The result hardly depends on the `shift` c given, and returns a better one.
fn landau(m: vec3f, p: Sym, shift: f32) -> Landau {
  let along = apply(adjugate(Sym(p.d + shift, p.o)), m);
  let n = along * inverseSqrt(max(dot(along, along), 1e-30));
  let mn = dot(m, n);
  let pnn = dot(n, apply(p, n));
  let v = 2.0 * mn / (1.0 + pnn + sqrt((1.0 + pnn) * (1.0 + pnn) - 4.0 * pnn * mn * mn));
  let gamma = inverseSqrt(1.0 - v * v);
  return Landau(gamma * v * n, 1.0 - mn * v, gamma * (1.0 + pnn) - pnn);
}
