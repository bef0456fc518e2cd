// #include cell
// #include frame
// #include grid
// #include medium

// What a cell's value gains on the way to the face between it and `near`, to third order: (a + 2 b) / 6. It is held
// within 0.9 of each difference. The `slack` leaves smooth extrema and weak waves unclipped.
fn towardsFace(far: vec4f, centre: vec4f, near: vec4f, slack: vec4f) -> vec4f {
  let a = centre - far;
  let b = near - centre;
  let zero = vec4f(0.0);
  return centre + clamp((a + 2.0 * b) / 6.0, 0.9 * min(max(a, b), zero) - slack, 0.9 * max(min(a, b), zero) + slack);
}

// For u, for E^(1/4) relative to itself, and for pi.
const SLACK = vec3f(1e-2, 5e-3, 5e-4);

// The cells are `rooted`, and the result is not.
fn atFace(far: Cell, centre: Cell, near: Cell, slack: vec3f) -> Cell {
  return unrooted(Cell(
    towardsFace(far.flow, centre.flow, near.flow, vec4f(slack.xxx, slack.y * energyOf(centre))),
    towardsFace(far.diagonal, centre.diagonal, near.diagonal, vec4f(slack.z)),
    towardsFace(far.mixed, centre.mixed, near.mixed, vec4f(slack.z)),
    vec2f(0.0)));
}

struct Flux { energyMomentum: vec4f, baryons: f32 }

// The HLL flux of (T^{tau i}, T^{tau tau}) and of n gamma, with the fastest signals to the right and to the left:
//   F = (right F_L + left F_R - right left (U_R - U_L)) / (right + left)
fn faceFlux(left: Cell, right: Cell, axis: i32) -> Flux {
  let l = energyMomentumOf(left);
  let r = energyMomentumOf(right);
  // The rest-frame signal speed tends to 1 as the pressure along the axis tends to E.
  let excess = max(max(left.diagonal[axis], right.diagonal[axis]), 0.0);
  let signal = sqrt(min(medium.signalSquared + 0.7 * excess, 1.0));
  let vLeft = left.flow[axis] / l.gamma;
  let vRight = right.flow[axis] / r.gamma;
  let fastestFlow = vec2f(max(vLeft, vRight), -min(vLeft, vRight));
  let speeds = max((fastestFlow + signal) / (1.0 + fastestFlow * signal), vec2f(0.0));
  let rightward = speeds.x;
  let leftward = speeds.y;
  let upwinded = rightward * fluxAlong(l, axis) + leftward * fluxAlong(r, axis);
  let baryons = rightward * baryonDensityOf(left) * (left.flow[axis] + leftward * l.gamma)
    + leftward * baryonDensityOf(right) * (right.flow[axis] - rightward * r.gamma);
  return Flux((upwinded - rightward * leftward * (r.density - l.density)) / (rightward + leftward), baryons / (rightward + leftward));
}

// What one axis contributes: d_i T^{i mu}, d_i u, and u_i d_i pi. `baryons` has d_i (n u^i), and the part of
// u_i d_i nu that is not along the isentrope.
struct Sweep { divergence: vec4f, shear: vec3f, advection: Sym, baryons: vec2f }

// The two faces of a cell along an axis lie between (behind | back) and (front | ahead).
fn sweep(cell: vec3i, centre: Cell, axis: i32, perLength: f32) -> Sweep {
  let unit = vec3i(vec3i(0, 1, 2) == vec3i(axis));
  let before = rooted(loadState(neighbour(cell, -unit)));
  let after = rooted(loadState(neighbour(cell, unit)));
  let behind = atFace(rooted(loadState(neighbour(cell, -2 * unit))), before, rooted(centre), SLACK);
  // An open face has no slack, so it takes the cell's own value, and what flows out is that of the history.
  let side = outward(cell)[axis];
  let back = atFace(after, rooted(centre), before, SLACK * f32(side >= 0.0));
  let front = atFace(before, rooted(centre), after, SLACK * f32(side <= 0.0));
  let ahead = atFace(rooted(loadState(neighbour(cell, 2 * unit))), after, rooted(centre), SLACK);
  let fromBehind = plus(front, -1.0, behind);
  let fromAhead = plus(ahead, -1.0, back);
  let leaving = faceFlux(front, ahead, axis);
  let entering = faceFlux(behind, back, axis);
  let divergence = (leaving.energyMomentum - entering.energyMomentum) * perLength;
  let shear = 0.5 * perLength * (velocityOf(fromBehind) + velocityOf(fromAhead));
  let u = centre.flow[axis] * perLength;
  let upwind = Sym(
    select(fromAhead.diagonal.xyz, fromBehind.diagonal.xyz, u > 0.0),
    select(fromAhead.mixed.xyz, fromBehind.mixed.xyz, u > 0.0));
  let change = plus(fromBehind, 1.0, fromAhead);
  let isentropic = nuOf(centre) * (1.0 / (1.0 + equilibriumPressureOf(centre)) - 0.75) * energyOf(change) / energyOf(centre);
  let baryons = vec2f((leaving.baryons - entering.baryons) * perLength, 0.5 * u * (nuOf(change) - isentropic));
  return Sweep(divergence, shear, times(u, upwind), baryons);
}

// Column i of `shear` is d_i u.
struct Transport { divergence: vec4f, shear: mat3x3f, advection: Sym, baryons: vec2f }

fn transport(cell: vec3i, centre: Cell, time: f32) -> Transport {
  let perLength = 1.0 / cellSize(time);
  var x = Sweep();
  var y = Sweep();
  var z = Sweep();
  if (HAS_X) { x = sweep(cell, centre, 0, perLength.x); }
  if (HAS_Y) { y = sweep(cell, centre, 1, perLength.y); }
  if (HAS_Z) { z = sweep(cell, centre, 2, perLength.z); }
  return Transport(
    x.divergence + y.divergence + z.divergence,
    mat3x3f(x.shear, y.shear, z.shear),
    added(added(x.advection, y.advection), z.advection),
    x.baryons + y.baryons + z.baryons);
}
