// #include closure
// #include contraction
// #include eigen
// #include flux
// The equation of pi = (P - P_eq) / E, solved in its eigenframe together with the acceleration. docs/equations.md
// derives it. Every pressure here is over E.

struct RestFrame {
  u: vec3f,
  gamma: f32,
  deviation: vec3f,
  pressure: vec3f,
  kinetic: vec3f,
  // D pi = streaming - (D E / E) response
  response: vec3f,
  f: Sym,
  soundSquared: f32,
  // (1 - exp(-x)) / x at x = interval / (gamma tau_eq), for the shear and for the trace.
  memory: vec2f,
}

fn memoryOf(x: vec2f) -> vec2f {
  let series = 1.0 - x * (0.5 - x * (1.0 / 6.0 - x * (1.0 / 24.0 - x / 120.0)));
  return select((1.0 - exp(-min(x, vec2f(20.0)))) / max(x, vec2f(0.2)), series, x < vec2f(0.2));
}

// Scales the traceless part by factors.x and the trace by factors.y.
fn scaled(s: Sym, factors: vec2f) -> Sym {
  let trace = select(0.0, (factors.y - factors.x) * total(s.d) / 3.0, MASSIVE);
  return Sym(factors.x * s.d + trace, select(0.0, factors.x, OFF_DIAGONALS) * s.o);
}

// pi O - O pi for O = u c^T - c u^T: the Thomas rotation of the rest frame.
fn rotation(r: RestFrame, c: vec3f) -> vec3f {
  return (r.deviation.xxy - r.deviation.yzz) * (r.u.xxy * c.yzz - c.xxy * r.u.yzz);
}

// The part of gamma d_tau pi that a gradient g and a rotation c drive, averaged over the relaxation.
fn driven(r: RestFrame, g: Gradient, c: vec3f) -> Sym {
  let s = streaming(r.kinetic, r.f, g);
  return scaled(Sym(s.d + dot(1.0 + r.pressure, g.d) * r.response, s.o - rotation(r, c)), r.memory);
}

fn drivenByAcceleration(r: RestFrame, w: vec3f) -> Sym {
  return driven(r, Gradient(r.u * w, r.u.xxy * w.yzz, w.xxy * r.u.yzz), r.gamma / (1.0 + r.gamma) * w);
}

// gamma times the rest-frame momentum that the acceleration w adds per unit time.
fn inertia(r: RestFrame, w: vec3f) -> vec3f {
  let change = drivenByAcceleration(r, w);
  let turned = Sym(change.d, change.o + rotation(r, r.gamma / (1.0 + r.gamma) * w));
  let enthalpy = (1.0 + r.pressure) * w;
  return r.gamma * r.gamma * enthalpy + apply(turned, r.u) - (r.deviation + r.soundSquared) * r.u * dot(r.u, enthalpy);
}

struct StressStep { deviation: Sym, singular: bool }

// pi after `interval`, starting from `start`, with the rates of the cell `c`. `densityRate` is d_tau (T^{tau i},
// T^{tau tau}) and `expansion` is 1 / tau in Milne coordinates.
fn stepStress(start: Sym, c: Cell, t: Transport, densityRate: vec4f, expansion: f32, interval: f32) -> StressStep {
  let u = c.flow.xyz;
  let gamma = sqrt(1.0 + dot(u, u));
  let eq = equilibrium(c.flow.w);
  let rates = kinetics(c.flow.w);
  let principal = eigen(deviationOf(c));
  let v = principal.axes;

  var r: RestFrame;
  r.u = u * v;
  r.gamma = gamma;
  r.deviation = principal.values;
  r.pressure = principal.values + eq.pressure;
  r.kinetic = r.pressure + eq.bag;
  let f = closure(r.kinetic / (1.0 - eq.bag), rates.logDensity);
  r.f = Sym(f.d * (1.0 - eq.bag), f.o * (1.0 - eq.bag));
  // dB/dE = -(d ln m / dE) (E - B - 3 K_eq)
  let anomaly = 1.0 - 3.0 * eq.pressure - 4.0 * eq.bag;
  r.response = r.deviation + eq.soundSquared + eq.massSlope * (r.kinetic - apply(r.f, vec3f(1.0)) - anomaly);
  r.soundSquared = eq.soundSquared;
  r.memory = memoryOf(rates.rates * (interval / gamma));

  // G0 = L (du + e_z e_z^T gamma / tau) L^-1, with the rotation to the eigenframe folded into both boosts.
  let g = 1.0 / (1.0 + gamma);
  let along = mat3x3f(u * r.u.x, u * r.u.y, u * r.u.z);
  let boost = v + along * g;
  let shear = mat3x3f(t.shear[0], t.shear[1], t.shear[2] + vec3f(0.0, 0.0, gamma * expansion));
  let g0 = transpose(v - along * (g / gamma)) * (shear * boost);
  let steady = driven(
    r,
    Gradient(vec3f(g0[0].x, g0[1].y, g0[2].z), vec3f(g0[0].yz, g0[1].z), vec3f(g0[1].x, g0[2].xy)),
    (g * (t.shear * u) + vec3f(0.0, 0.0, u.z * expansion)) * v);
  let carried = scaled(t.advection, r.memory);
  let relaxed = scaled(start, r.memory * rates.rates);
  let lost = Sym(carried.d + relaxed.d, carried.o + relaxed.o);

  // The acceleration follows from d_tau T^{tau mu}, seen in the rest frame.
  let rate = densityRate / c.flow.w;
  let energyRate = gamma * rate.w - dot(u, rate.xyz);
  let force = gamma * (rate.xyz * boost - rate.w * r.u) - apply(steady, r.u) + apply(lost, u) * v
    - (r.deviation + r.soundSquared) * r.u * energyRate;
  let mx = inertia(r, vec3f(1.0, 0.0, 0.0));
  let my = inertia(r, vec3f(0.0, 1.0, 0.0));
  let mz = inertia(r, vec3f(0.0, 0.0, 1.0));
  let cofactors = mat3x3f(cross(my, mz), cross(mz, mx), cross(mx, my));
  let det = dot(mx, cofactors[0]);
  let leastDet = 1e-3 * (gamma * gamma) * (gamma * gamma) * (gamma * gamma);
  let accelerated = drivenByAcceleration(r, force * cofactors / max(det, leastDet));

  let change = rotate(Sym(steady.d + accelerated.d, steady.o + accelerated.o), v);
  let properTime = interval / gamma;
  return StressStep(
    Sym(start.d + properTime * (change.d - lost.d), select(vec3f(0.0), start.o + properTime * (change.o - lost.o), OFF_DIAGONALS)),
    det < leastDet);
}
