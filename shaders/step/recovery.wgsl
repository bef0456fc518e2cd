// #include cell
// #include eigen
// #include frame
// #include medium
// From T^{tau mu} and pi to a cell, through the safeguards. Each one that acts sets its bit.

const FLOORED = 1u;
const SLOWED = 2u;
const BOUNDED = 4u;
const NON_FINITE = 8u;

@group(0) @binding(10) var nextFlow: texture_storage_2d<rgba32float, write>;
@group(0) @binding(11) var nextDiagonal: texture_storage_2d<rgba32float, write>;
@group(0) @binding(12) var nextMixed: texture_storage_2d<rgba32float, write>;

fn storeNext(at: vec2i, c: Cell) {
  textureStore(nextFlow, at, c.flow);
  textureStore(nextDiagonal, at, c.diagonal);
  textureStore(nextMixed, at, c.mixed);
}

fn isVacuum(c: Cell) -> bool { return c.flow.w <= medium.vacuumEnergy; }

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

// `near` is a similar cell, from which the iteration starts; `exact` takes it down to rounding.
fn recover(density: vec4f, deviation: Sym, near: Cell, exact: bool, margin: f32) -> Recovered {
  let total00 = max(density.w, medium.vacuumEnergy);
  var m = flushed(clamp(density.xyz / total00, vec3f(-1e6), vec3f(1e6)));
  let excess = length(m) / medium.greatestMomentum;
  m /= max(excess, 1.0);

  let before = energyMomentum(1.0, near.flow.xyz, pressureOf(near));
  var eq = equilibrium(total00 / before.density.w);
  var b = Bounded();
  if (VISCOUS) { b = bounded(deviation, eq, margin); }
  let s = b.deviation;
  var flow = landau(m, Sym(s.d + eq.pressure, s.o), before.gamma + (before.gamma - 1.0) * eq.pressure);
  eq = equilibrium(total00 * flow.restShare);
  flow = landau(m, Sym(s.d + eq.pressure, s.o), flow.shift);
  if (exact) {
    eq = equilibrium(total00 * flow.restShare);
    flow = landau(m, Sym(s.d + eq.pressure, s.o), flow.shift);
  }

  // Vacuum is one exact state, so that it stays as it is and can be skipped.
  let energy = total00 * flow.restShare;
  let empty = energy < 1.01 * medium.vacuumEnergy;
  let cell = Cell(
    select(vec4f(flow.u, energy), vec4f(0.0, 0.0, 0.0, medium.vacuumEnergy), empty),
    select(vec4f(s.d, eq.pressure), vec4f(0.0, 0.0, 0.0, medium.vacuumPressure), empty),
    select(vec4f(s.o, total00), vec4f(0.0, 0.0, 0.0, medium.vacuumEnergy), empty));
  let broken = nonFinite(density) || nonFinite(vec4f(deviation.d + deviation.o, total(flow.u) + energy));
  let acted = select(u32(excess > 1.0) * SLOWED + u32(b.moved) * BOUNDED, FLOORED, empty);
  return Recovered(cell, acted + u32(broken) * NON_FINITE);
}
