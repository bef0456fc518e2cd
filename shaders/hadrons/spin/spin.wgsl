// #include boost
// #include chemistry
// #include medium
// #include rows
// #include task
// The Cooper-Frye mean of the Lambda's spin. docs/polarisation.md has the formulas. Four-vectors are (t, x, y, z).

// What an element contributes, in its own orthonormal frame. `normal` is dSigma_mu, and `fugacities` are those of the
// Lambda and its antiparticle. `b` and `a` are the thermal vorticity: (varpi^yz, varpi^zx, varpi^xy) and varpi^ti.
// `spread` is the thermal width in rapidity at m_T = 1 GeV.
struct Source { normal: vec4f, u: vec4f, b: vec3f, eta: f32, a: vec3f, beta: f32, fugacities: vec2f, spread: f32, shear: mat4x4f }
@group(0) @binding(13) var<storage, read_write> sources: array<Source>;

// Entry [mu][nu] is hbar c d^mu beta^nu, with beta = u / T.
fn gradientOfBeta(row: u32, u: vec4f, temperature: f32, expansion: f32) -> mat4x4f {
  var g = mat4x4f();
  for (var mu = 0u; mu < 4u; mu++) {
    let own = four(row + ROW_GRADIENTS + 4u * mu);
    let du = vec4f(dot(u.yzw, own.xyz) / u.x, own.xyz);
    g[mu] = select(-1.0, 1.0, mu == 0u) * (du - select(own.w / temperature, 0.0, ISOTHERMAL) * u);
  }
  // The Milne frame turns along eta.
  g[3] -= expansion * vec4f(u.w, 0.0, 0.0, u.x);
  return g * (HBARC / temperature);
}

@compute @workgroup_size(64)
fn findSources(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let e = elementAt(id.x);
  let u = vec4f(sqrt(1.0 + dot(e.u, e.u)), e.u);
  let temperature = kinetics(e.energy, nuAt(e.energy, e.baryons)).temperature;
  let g = gradientOfBeta(id.x * ROW_WIDTH, u, temperature, select(0.0, 1.0 / e.position.x, MILNE));
  let vorticity = 0.5 * (transpose(g) - g);
  // The corona was never a fluid, and has no gradients.
  let hot = f32(e.energy > task.leastEnergy);
  var potentials = vec3f(0.0);
  if (BARYONS) { potentials = equilibriumPotentials(e.baryons, temperature); }
  let potential = potentials.x - potentials.y;
  sources[id.x] = Source(
    e.normal, u, vec3f(vorticity[2].w, vorticity[3].y, vorticity[1].z), rapidityOfFrame(e), vorticity[0].yzw, 1.0 / temperature,
    hot * exp(vec2f(potential, -potential)), sqrt(temperature / u.x), 0.5 * (g + transpose(g)));
}

const METRIC = vec4f(1.0, -1.0, -1.0, -1.0);

// For the Lambda and its antiparticle: the sums of p.dSigma f, and of that times (1 - f) 2 S^mu in the lab.
struct SpinSums { spins: mat2x4f, weights: vec2f }

// `eta` is the rapidity of the element's frame, in which the hadron has the momentum `p`.
fn emitted(s: Source, p: vec4f, eta: f32) -> SpinSums {
  // The spin is of first order in the gradients already, so its weight is the equilibrium distribution.
  let boltzmann = s.fugacities * exp(-min(s.beta * dot(METRIC * s.u, p), 70.0));
  let f = boltzmann / (1.0 + boltzmann);
  var a = s.a;
  var b = s.b;
  if (WITH_SHEAR) {
    let up = exp(eta);
    let t = select(s.u, 0.5 * vec4f(up + 1.0 / up, 0.0, 0.0, 1.0 / up - up), ISOTHERMAL);
    let along = dot(p * METRIC, t);
    let v = s.shear * (METRIC * select(p - along * t, p, ISOTHERMAL)) / along;
    a += t.x * v.yzw - v.x * t.yzw;
    b += cross(t.yzw, v.yzw);
  }
  let spin = boostedAlongZ(vec4f(dot(b, p.yzw), p.x * b + cross(a, p.yzw)) / (2.0 * LAMBDA_MASS), eta);
  let weights = dot(s.normal, p) * f;
  let blocked = weights * max(1.0 - f, vec2f(0.0));
  return SpinSums(mat2x4f(blocked.x * spin, blocked.y * spin), weights);
}

// (p_x, p_y, m_T, y)
@group(0) @binding(14) var<storage, read> momenta: array<vec4f>;
@group(0) @binding(15) var<storage, read_write> spinSums: array<array<SpinSums, 4>>;

// A boost-invariant element is summed over eta by the midpoint rule, in steps of its thermal spread.
const ETA_NODES = select(1, 8, INVARIANT);
// Further than this many spreads from its own rapidity, an element emits no Lambda.
const RAPIDITY_REACH = 4.5;

fn withSource(given: SpinSums, s: Source, k: vec4f, own: f32) -> SpinSums {
  var sums = given;
  let step = select(1.0, min(1.15 * s.spread * inverseSqrt(k.z), 0.7), INVARIANT);
  for (var i = 0; i < ETA_NODES; i++) {
    let y = select(k.w - s.eta, own + step * (f32(i) - 0.5 * f32(ETA_NODES - 1)), INVARIANT);
    let up = exp(y);
    let one = emitted(s, vec4f(0.5 * k.z * (up + 1.0 / up), k.xy, 0.5 * k.z * (up - 1.0 / up)), k.w - y);
    sums = SpinSums(sums.spins + step * one.spins, sums.weights + step * one.weights);
  }
  return sums;
}

// An invocation takes SPIN_SHARE elements, for one momentum and its three quarter turns: loading a source costs most.
@compute @workgroup_size(64)
fn sumSpins(@builtin(global_invocation_id) id: vec3u) {
  let first = id.x / arrayLength(&momenta) * SPIN_SHARE;
  if (first >= task.count) { return; }
  let k = momenta[id.x % arrayLength(&momenta)];
  var sums = spinSums[id.x];
  for (var n = first; n < min(first + SPIN_SHARE, task.count); n++) {
    let u = sources[n].u;
    let own = asinh(u.w * inverseSqrt(1.0 + dot(u.yz, u.yz)));
    if (sources[n].fugacities.x > 0.0 && (INVARIANT || abs(k.w - sources[n].eta - own) < RAPIDITY_REACH * sources[n].spread)) {
      let s = sources[n];
      sums[0] = withSource(sums[0], s, k, own);
      sums[1] = withSource(sums[1], s, vec4f(-k.y, k.x, k.zw), own);
      sums[2] = withSource(sums[2], s, vec4f(-k.xy, k.zw), own);
      sums[3] = withSource(sums[3], s, vec4f(k.y, -k.x, k.zw), own);
    }
  }
  spinSums[id.x] = sums;
}
