// #include closure
// #include contraction
// #include eigen
// #include flux
// The equation of pi = (P - P_eq) / E, solved in its eigenframe together with the acceleration. docs/equations.md
// derives it. Every pressure here is over E.

// A cell as seen along the principal axes of its pressure, which are the columns of `axes`.
struct RestFrame {
  axes: mat3x3f,
  // The boost L, followed by the rotation to those axes.
  boost: mat3x3f,
  inverseBoost: mat3x3f,
  u: vec3f,
  gamma: f32,
  deviation: vec3f,
  pressure: vec3f,
  kinetic: vec3f,
  // D pi = streaming - (D E / E) response
  response: vec3f,
  f: Sym,
  soundSquared: f32,
  // d(P_eq / E) / d nu
  perNu: f32,
  // 1 / tau_eq, for the shear and for the trace.
  rates: vec2f,
  // (1 - exp(-x)) / x at x = interval / (gamma tau_eq), for the shear and for the trace.
  memory: vec2f,
}

fn memoryOf(x: vec2f) -> vec2f {
  let series = 1.0 - x * (0.5 - x * (1.0 / 6.0 - x * (1.0 / 24.0 - x / 120.0)));
  return select((1.0 - exp(-min(x, vec2f(20.0)))) / max(x, vec2f(0.2)), series, x < vec2f(0.2));
}

// The paper's method: diagonalise the pressure, then take F_kl from the tables.
fn restFrame(c: Cell, interval: f32) -> RestFrame {
  let u = velocityOf(c);
  let eq = equilibrium(energyOf(c), nuOf(c));
  let kinetic = kinetics(energyOf(c), nuOf(c));
  let principal = eigen(deviationOf(c));

  var r: RestFrame;
  r.axes = principal.axes;
  r.u = u * r.axes;
  r.gamma = sqrt(1.0 + dot(u, u));
  // L = 1 + u u^T / (1 + gamma) and L^-1 = 1 - u u^T / (gamma (1 + gamma))
  let lean = 1.0 / (1.0 + r.gamma);
  let along = mat3x3f(u * r.u.x, u * r.u.y, u * r.u.z);
  r.boost = r.axes + along * lean;
  r.inverseBoost = r.axes - along * (lean / r.gamma);

  r.deviation = principal.values;
  r.pressure = principal.values + eq.pressure;
  r.kinetic = r.pressure + eq.bag;
  let kineticEnergy = 1.0 - eq.bag;
  r.f = times(kineticEnergy, closure(r.kinetic / kineticEnergy, kinetic.logDensity));
  // dB/dE = -(d ln m / dE) (E - B - 3 K_eq)
  let anomaly = 1.0 - 3.0 * eq.pressure - 4.0 * eq.bag;
  r.response = r.deviation + eq.soundSquared + eq.massSlope * (r.kinetic - apply(r.f, vec3f(1.0)) - anomaly);
  r.soundSquared = eq.soundSquared;
  r.perNu = eq.perNu;
  r.rates = kinetic.rates;
  r.memory = memoryOf(kinetic.rates * (interval / r.gamma));
  return r;
}

// Scales the trace by factors.y and the rest by factors.x. The trace is taken out along `shape`.
fn scaled(s: Sym, factors: vec2f, shape: Sym) -> Sym {
  let trace = select(0.0, (factors.y - factors.x) * total(s.d) / 3.0, MASSIVE);
  return Sym(factors.x * s.d + trace * shape.d, select(vec3f(0.0), factors.x * s.o + trace * shape.o, OFF_DIAGONALS));
}

// How the principal pressures share a change of their sum: equally, but one that nears 0 gives in proportion to itself.
// So a trace with its own relaxation time cannot drive a pressure below 0.
fn sharesOf(kinetic: vec3f) -> vec3f {
  let shares = clamp(kinetic / max(0.05 * total(kinetic), 1e-9), vec3f(1e-6), vec3f(1.0));
  return 3.0 / total(shares) * shares;
}

// pi O - O pi for O = u c^T - c u^T: the Thomas rotation of the rest frame.
fn rotation(r: RestFrame, c: vec3f) -> vec3f {
  return (r.deviation.xxy - r.deviation.yzz) * (r.u.xxy * c.yzz - c.xxy * r.u.yzz);
}

// The part of gamma d_tau pi that a gradient g and a rotation c drive, averaged over the relaxation.
fn driven(r: RestFrame, g: Gradient, c: vec3f) -> Sym {
  let s = streaming(r.kinetic, r.f, g);
  return scaled(Sym(s.d + dot(1.0 + r.pressure, g.d) * r.response, s.o - rotation(r, c)), r.memory, Sym(sharesOf(r.kinetic), vec3f(0.0)));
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

// G0 = L (du + e_z e_z^T gamma / tau) L^-1: the velocity gradient without its time derivative.
fn steadyGradient(r: RestFrame, du: mat3x3f, expansion: f32) -> Gradient {
  let withExpansion = mat3x3f(du[0], du[1], du[2] + vec3f(0.0, 0.0, r.gamma * expansion));
  let g = transpose(r.inverseBoost) * (withExpansion * r.boost);
  return Gradient(vec3f(g[0].x, g[1].y, g[2].z), vec3f(g[0].yz, g[1].z), vec3f(g[1].x, g[2].xy));
}

// c = u.du / (1 + gamma) + e_z u_z / tau: the Thomas rotation without its time derivative.
fn steadyRotation(r: RestFrame, u: vec3f, du: mat3x3f, expansion: f32) -> vec3f {
  let lean = 1.0 / (1.0 + r.gamma);
  return (lean * (du * u) + vec3f(0.0, 0.0, u.z * expansion)) * r.axes;
}

// What is left of the rest-frame d_tau T^{tau i} once the known changes of pi and E have had their share.
// `rate` is d_tau (T^{tau i}, T^{tau tau}) / E; `steady` is in the eigenframe and `lost` in the grid's.
fn force(r: RestFrame, u: vec3f, rate: vec4f, steady: Sym, lost: Sym) -> vec3f {
  let energyRate = r.gamma * rate.w - dot(u, rate.xyz);
  let momentumRate = rate.xyz * r.boost - rate.w * r.u;
  return r.gamma * momentumRate - apply(steady, r.u) + apply(lost, u) * r.axes
    - (r.deviation + r.soundSquared) * r.u * energyRate;
}

struct Acceleration { w: vec3f, singular: bool }

// w = L^-1 d_tau u from inertia(w) = force, by Cramer's rule.
fn acceleration(r: RestFrame, force: vec3f) -> Acceleration {
  let mx = inertia(r, vec3f(1.0, 0.0, 0.0));
  let my = inertia(r, vec3f(0.0, 1.0, 0.0));
  let mz = inertia(r, vec3f(0.0, 0.0, 1.0));
  let cofactors = mat3x3f(cross(my, mz), cross(mz, mx), cross(mx, my));
  let det = dot(mx, cofactors[0]);
  let gammaSquared = r.gamma * r.gamma;
  let leastDet = 1e-3 * gammaSquared * gammaSquared * gammaSquared;
  return Acceleration(force * cofactors / max(det, leastDet), det < leastDet);
}

struct StressStep { deviation: Sym, singular: bool }

// pi after `interval`, starting from `start`, with the rates of the cell `c`:
//   gamma d_tau pi = driven(G0 + u w^T) - u.d pi - pi / tau_eq
// `densityRate` is d_tau (T^{tau i}, T^{tau tau}) and `expansion` is 1 / tau in Milne coordinates.
fn stepStress(start: Sym, c: Cell, t: Transport, densityRate: vec4f, expansion: f32, interval: f32) -> StressStep {
  let r = restFrame(c, interval);
  let u = velocityOf(c);
  // Where s / n differs from place to place, the flow carries a change of P_eq past as it does one of pi.
  let carried = r.perNu * t.baryons.y;

  let steady = driven(r, steadyGradient(r, t.shear, expansion), steadyRotation(r, u, t.shear, expansion));
  let shape = compose(sharesOf(r.kinetic), r.axes);
  let advected = scaled(t.advection, r.memory, shape);
  let relaxed = scaled(start, r.memory * r.rates, shape);
  let lost = added(advected, relaxed);

  var passing = lost;
  if (BARYONS) { passing = shifted(lost, carried); }
  let solved = acceleration(r, force(r, u, densityRate / energyOf(c), steady, passing));
  let gained = rotate(added(steady, drivenByAcceleration(r, solved.w)), r.axes);

  let properTime = interval / r.gamma;
  let diagonal = start.d + properTime * (gained.d - lost.d);
  let mixed = start.o + properTime * (gained.o - lost.o);
  return StressStep(Sym(diagonal, select(vec3f(0.0), mixed, OFF_DIAGONALS)), solved.singular);
}
