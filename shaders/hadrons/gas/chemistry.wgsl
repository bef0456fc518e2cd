// #include emitter
// The potentials a = (a_B, a_S, a_Q) at which a gas has a net baryon density, no strangeness, and the charge of nuclei.
// Each class of hadrons has the density scale exp(a . (B, S, Q)) n(lambda).

// From `equilibriaAt`, `thermal` has ln n and its slope for each class, against ln beta. This gives them against ln lambda.
fn equilibriumOfClass(c: u32, logLambda: f32) -> vec2f {
  let point = clamp(round(-logLambda / DENSITY_STEP), 0.0, f32(DENSITY_POINTS - 1u));
  let at = gas.equilibriaAt + 2u * (c * DENSITY_POINTS + u32(point));
  return vec2f(thermal[at] + thermal[at + 1u] * (-logLambda - point * DENSITY_STEP) + log(PHASE_SPACE_FACTOR), -thermal[at + 1u]);
}

// `logFactors` says by how much the potentials raise each of the four families. The rest are derivatives at fixed n,
// in ln lambda and in ln scale.
struct Chemistry {
  potentials: vec3f,
  logFactors: vec4f,
  factorsByLambda: vec4f,
  factorsByScale: vec4f,
  potentialsByLambda: vec3f,
  potentialsByScale: vec3f,
  settled: bool,
}

// For a positive matrix of any scale. A charge that no hadron has gets 0.
fn solved(h: Sym, b: vec3f) -> vec3f {
  let unit = inverseSqrt(h.d + 1e-30);
  let o = h.o * unit.xxy * unit.yzz;
  let m = mat3x3f(vec3f(1.0001, o.x, o.y), vec3f(o.x, 1.0001, o.z), vec3f(o.y, o.z, 1.0001));
  let cofactors = mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  return select(vec3f(0.0), unit * ((unit * b) * cofactors) / dot(m[0], cofactors[0]), h.d > vec3f(0.0));
}

// A first guess, from the baryons alone.
fn firstPotentials(density: f32, logLambda: f32) -> vec3f {
  var baryons = 1e-35;
  for (var c = 0u; c < gas.classCount; c++) {
    baryons += abs(gas.classes[c].charges.x) * exp(max(equilibriumOfClass(c, logLambda).x, -80.0));
  }
  let x = min(abs(density) / baryons, 1e18);
  return sign(density) * log(x + sqrt(1.0 + x * x)) * vec3f(1.0, 0.15, 0.0);
}

// Newton's method, from `start`. `density` is n over the scale.
fn chemistry(density: f32, logLambda: f32, start: vec3f) -> Chemistry {
  var found = Chemistry();
  found.potentials = start;
  for (var round = 0; round < 40 && !found.settled; round++) {
    var plain = vec4f(1e-36);
    var raised = vec4f(1e-36);
    var charges = mat4x3f();
    var byLambda = vec3f(0.0);
    var curvature = Sym();
    for (var c = 0u; c < gas.classCount; c++) {
      let q = gas.classes[c].charges;
      let family = vec4f(vec4u(gas.classes[c].family) == vec4u(0u, 1u, 2u, 3u));
      let own = equilibriumOfClass(c, logLambda);
      let n = exp(clamp(own.x + dot(found.potentials, q), -80.0, 20.0));
      plain += family * exp(max(own.x, -80.0));
      raised += family * n;
      charges += mat4x3f(family.x * n * q, family.y * n * q, family.z * n * q, family.w * n * q);
      byLambda += n * own.y * q;
      curvature = added(curvature, Sym(n * q * q, n * q.xxy * q.yzz));
    }
    let net = charges * vec4f(1.0);
    let full = solved(curvature, density * vec3f(1.0, 0.0, CHARGE_PER_BARYON) - net);
    let step = full / max(largest(abs(full)), 1.0);
    found.potentials += step;
    found.settled = largest(abs(full)) < 0.03;
    found.potentialsByLambda = -solved(curvature, byLambda);
    found.potentialsByScale = -solved(curvature, net);
    found.logFactors = log(raised) - log(plain) + (step * charges) / raised;
    found.factorsByLambda = (found.potentialsByLambda * charges) / raised;
    found.factorsByScale = (found.potentialsByScale * charges) / raised;
  }
  return found;
}

// Those of the gas in equilibrium at T and n.
fn equilibriumPotentials(density: f32, temperature: f32) -> vec3f {
  let logT = log(max(temperature, gas.coldest));
  return chemistry(density, logT, firstPotentials(density, logT)).potentials;
}
