// #include cell
// #include eigen
// #include frame
// #include medium
// From T^{tau mu} and pi to a cell, through the safeguards. Each one that acts sets its bit.

const FLOORED = 1u;
const SLOWED = 2u;
const BOUNDED = 4u;
const NON_FINITE = 8u;

@group(0) @binding(10) var nextCells: texture_storage_2d_array<rgba32float, write>;

fn storeNext(at: vec2i, c: Cell) {
  textureStore(nextCells, at, FLOW, c.flow);
  textureStore(nextCells, at, DIAGONAL, c.diagonal);
  textureStore(nextCells, at, MIXED, c.mixed);
  if (BARYONS) { textureStore(nextCells, at, KEPT, vec4f(c.kept, 0.0, 0.0)); }
}

fn isVacuum(c: Cell) -> bool { return energyOf(c) <= medium.vacuumEnergy; }

// The point nearest to the sorted k with low <= k_i <= high and tr k <= 1 (= 1 without mass): k - shift, clamped.
fn nearestPressures(k: vec3f, low: f32, high: f32) -> vec3f {
  let least = select(-1e30, 0.0, MASSIVE);
  let shift = largest(vec3f(k.x + 2.0 * low - 1.0, (k.x + k.y + low - 1.0) / 2.0, (total(k) - 1.0) / 3.0));
  let beside = max(k.y + low + high - 1.0, (k.y + k.z + high - 1.0) / 2.0);
  return clamp(k - max(select(shift, beside, k.x - max(shift, least) > high), least), vec3f(low), vec3f(high));
}

struct Bounded { deviation: Sym, moved: bool }

// The nearest pi whose kinetic pressures a distribution can have. `margin` widens the lower bound.
fn bounded(deviation: Sym, eq: Equilibrium, margin: f32) -> Bounded {
  // Without mass a trace can only be rounding.
  let d = deviation.d - select(total(deviation.d) / 3.0, 0.0, MASSIVE);
  let principal = eigen(Sym(d, deviation.o));
  let k = (principal.values + eq.pressure + eq.bag) / (1.0 - eq.bag);
  let moved = k.z < medium.leastPressure || k.x > medium.greatestPressure || (MASSIVE && total(k) > 1.00001);
  let inside = nearestPressures(k, margin * medium.leastPressure, medium.greatestPressure);
  let s = compose(inside * (1.0 - eq.bag) - eq.pressure - eq.bag, principal.axes);
  return Bounded(Sym(flushed(select(d, s.d, moved)), flushed(select(deviation.o, s.o, moved))), moved);
}

struct Recovered { cell: Cell, safeguards: u32 }

// `exact` takes the iteration for u down to rounding; `margin` multiplies the least pressure.
struct Recovery { exact: bool, margin: f32 }
const AT_MIDPOINT = Recovery(false, 1.0);
const AT_END_OF_STEP = Recovery(true, 1.0);
const AT_START_OF_RUN = Recovery(false, 10.0);

// The next step rebuilds T^{tau i} from u, so a bias in a device's roots or quotients would add up. One step of Newton's
// method on that very formula cancels it. `momentum` is T^{tau i}.
fn polished(u: vec3f, energy: f32, p: Sym, momentum: vec3f) -> vec3f {
  let rebuilt = energyMomentum(energy, u, p);
  let lack = (momentum - rebuilt.density.xyz) / (energy * rebuilt.gamma * (1.0 + total(p.d) / 3.0));
  return flushed(u + lack - u * (dot(u, lack) / (1.0 + 2.0 * dot(u, u))));
}

fn equilibriumWith(energy: f32, baryons: f32, u: vec3f) -> Equilibrium {
  return equilibrium(energy, nuAt(energy, baryons * inverseSqrt(1.0 + dot(u, u))));
}

// `density` is (T^{tau i}, T^{tau tau}), and `number` is tau n gamma. `near` is a similar cell, from which the iteration starts.
fn recover(density: vec4f, number: f32, jacobian: f32, deviation: Sym, near: Cell, how: Recovery) -> Recovered {
  let baryons = number / jacobian;
  let labEnergy = max(density.w, medium.vacuumEnergy);
  var momentum = flushed(clamp(density.xyz / labEnergy, vec3f(-1e6), vec3f(1e6)));
  let tooFast = length(momentum) / medium.greatestMomentum;
  momentum /= max(tooFast, 1.0);

  // E fixes P_eq, and P fixes u and E: each round gains several digits.
  let guess = energyMomentum(1.0, velocityOf(near), pressureOf(near));
  var eq = equilibriumWith(labEnergy / guess.density.w, baryons, velocityOf(near));
  var allowed = Bounded();
  if (VISCOUS) { allowed = bounded(deviation, eq, how.margin); }
  let pi = allowed.deviation;
  var flow = landau(momentum, shifted(pi, eq.pressure), guess.gamma + (guess.gamma - 1.0) * eq.pressure);
  eq = equilibriumWith(labEnergy * flow.restShare, baryons, flow.u);
  flow = landau(momentum, shifted(pi, eq.pressure), flow.shift);
  if (how.exact && MASSIVE) {
    eq = equilibriumWith(labEnergy * flow.restShare, baryons, flow.u);
    flow = landau(momentum, shifted(pi, eq.pressure), flow.shift);
  }

  let energy = labEnergy * flow.restShare;
  if (how.exact) { flow.u = polished(flow.u, energy, shifted(pi, eq.pressure), select(density.xyz, momentum * labEnergy, tooFast > 1.0)); }

  // Vacuum is one exact state, so that it stays as it is and can be skipped. Baryons wait there until matter comes.
  let empty = energy < 1.01 * medium.vacuumEnergy;
  let nu = select(nuAt(energy, baryons * inverseSqrt(1.0 + dot(flow.u, flow.u))), 0.0, empty);
  let cell = Cell(
    select(vec4f(flow.u, energy), vec4f(0.0, 0.0, 0.0, medium.vacuumEnergy), empty),
    select(vec4f(pi.d, eq.pressure), vec4f(0.0, 0.0, 0.0, medium.vacuumPressure), empty),
    vec4f(select(pi.o, vec3f(0.0), empty), nu),
    vec2f(0.0, number));
  let broken = nonFinite(density) || nonFinite(vec4f(deviation.d + deviation.o, total(flow.u) + energy));
  let limited = select(0u, SLOWED, tooFast > 1.0) | select(0u, BOUNDED, allowed.moved);
  let kept = withTotalEnergy(cell, select(labEnergy, medium.vacuumEnergy, empty));
  return Recovered(kept, select(limited, FLOORED, empty) | select(0u, NON_FINITE, broken));
}
