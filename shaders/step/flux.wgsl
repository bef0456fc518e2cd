// #include cell
// #include frame
// #include grid
// #include medium

// What a value gains on the way from a cell's centre to a face is held within 0.9 of both differences a and b. The
// `slack` leaves smooth extrema and weak waves unclipped.
fn limited(gain: vec4f, a: vec4f, b: vec4f, slack: vec4f) -> vec4f {
  // Twice the lesser of |a| and |b|, and negative at an extremum. Moduli cost less than minima.
  let lesser = abs(a + b) - abs(a - b);
  let bound = 0.225 * (lesser + abs(lesser)) + slack;
  return clamp(gain, -bound, bound);
}

// For u, for E^(1/4) relative to itself, and for pi.
const SLACK = vec3f(1e-2, 5e-3, 5e-4);

// The weights of a and b in the gain: along a parabola, to third order; and along a straight line.
const PARABOLA = vec2f(1.0 / 6.0, 1.0 / 3.0);
const LINE = vec2f(0.25);

// 1 in a resolved flow. Where u and E^(1/4) jump from cell to cell it falls to 0: faces that are faster or denser than
// their cell would there take more out of it than it has.
fn smoothness(a: vec4f, b: vec4f, centre: Cell) -> f32 {
  let curvature = vec4f(b.xyz - a.xyz, (b.w - a.w) / energyOf(centre));
  return saturate(2.0 - 4.0 * dot(curvature, curvature));
}

// The gain of a `rooted` cell towards `near`.
fn gainTowards(far: Cell, centre: Cell, near: Cell, weights: vec2f, slack: vec3f) -> Cell {
  let a = plus(centre, -1.0, far);
  let b = plus(near, -1.0, centre);
  return Cell(
    smoothness(a.flow, b.flow, centre) * limited(weights.x * a.flow + weights.y * b.flow, a.flow, b.flow, vec4f(slack.xxx, slack.y * energyOf(centre))),
    limited(weights.x * a.diagonal + weights.y * b.diagonal, a.diagonal, b.diagonal, vec4f(slack.z)),
    limited(weights.x * a.mixed + weights.y * b.mixed, a.mixed, b.mixed, vec4f(slack.z)),
    vec2f(0.0));
}

fn atFace(far: Cell, centre: Cell, near: Cell, slack: vec3f) -> Cell {
  return unrooted(plus(centre, 1.0, gainTowards(far, centre, near, PARABOLA, slack)));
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
  let weights = vec3f(rightward, leftward, rightward * leftward) * (1.0 / (rightward + leftward));
  let upwinded = weights.x * fluxAlong(l, axis) + weights.y * fluxAlong(r, axis);
  let baryons = weights.x * baryonDensityOf(left) * (left.flow[axis] + leftward * l.gamma)
    + weights.y * baryonDensityOf(right) * (right.flow[axis] - rightward * r.gamma);
  return Flux(upwinded - weights.z * (r.density - l.density), baryons);
}

// What the rates need of a face: its flux, (u, E) and nu on it, and pi on the side that the flow comes from.
struct Face { flux: Flux, flow: vec4f, nu: f32, deviation: Sym }

fn faceBetween(left: Cell, right: Cell, axis: i32, forwards: bool) -> Face {
  let upwind = Sym(
    select(diagonalDeviationOf(right), diagonalDeviationOf(left), forwards),
    select(mixedDeviationOf(right), mixedDeviationOf(left), forwards));
  return Face(faceFlux(left, right, axis), 0.5 * (left.flow + right.flow), 0.5 * (nuOf(left) + nuOf(right)), upwind);
}

fn ownFace(c: Cell, axis: i32) -> Face {
  return Face(Flux(fluxAlong(energyMomentumOf(c), axis), baryonDensityOf(c) * c.flow[axis]), c.flow, nuOf(c), deviationOf(c));
}

struct Faces { back: Face, front: Face }

fn rootedAt(cell: vec3i, axis: i32, distance: i32) -> Cell {
  return rooted(loadState(neighbour(cell, distance * vec3i(vec3i(0, 1, 2) == vec3i(axis)))));
}

// Hancock's predictor: a cell takes the fluxes of its own two faces. It need not conserve, since only its rates are used.
fn ownFaces(cell: vec3i, centre: Cell, axis: i32) -> Faces {
  let slack = SLACK * f32(outward(cell)[axis] == 0.0);
  let gain = gainTowards(rootedAt(cell, axis, -1), rooted(centre), rootedAt(cell, axis, 1), LINE, slack);
  return Faces(ownFace(unrooted(plus(rooted(centre), -1.0, gain)), axis), ownFace(unrooted(plus(rooted(centre), 1.0, gain)), axis));
}

// Each face lies between what its two cells make of it. One is finished before the other is begun, to spare registers.
fn sharedFaces(cell: vec3i, centre: Cell, axis: i32) -> Faces {
  let forwards = centre.flow[axis] > 0.0;
  // An open face has no slack, so it takes the cell's own value, and what flows out is that of the history.
  let side = outward(cell)[axis];
  let before = rootedAt(cell, axis, -1);
  let behind = atFace(rootedAt(cell, axis, -2), before, rooted(centre), SLACK);
  let after = rootedAt(cell, axis, 1);
  let back = faceBetween(behind, atFace(after, rooted(centre), before, SLACK * f32(side >= 0.0)), axis, forwards);
  let own = atFace(before, rooted(centre), after, SLACK * f32(side <= 0.0));
  return Faces(back, faceBetween(own, atFace(rootedAt(cell, axis, 2), after, rooted(centre), SLACK), axis, forwards));
}

// Whose fluxes a stage takes.
const OWN_FACES = false;
const SHARED_FACES = true;

// d_i T^{i mu}; d_i u in column i; and u_i d_i pi. `baryons` has d_i (n u^i), and the part of u_i d_i nu that is not
// along the isentrope.
struct Transport { divergence: vec4f, shear: mat3x3f, advection: Sym, baryons: vec2f }

// Adds what one axis contributes.
fn swept(sofar: Transport, cell: vec3i, centre: Cell, axis: i32, perLength: f32, whose: bool) -> Transport {
  var faces: Faces;
  if (whose == SHARED_FACES) { faces = sharedFaces(cell, centre, axis); } else { faces = ownFaces(cell, centre, axis); }
  let back = faces.back;
  let front = faces.front;
  let u = centre.flow[axis] * perLength;
  let change = front.flow - back.flow;
  let isentropic = nuOf(centre) * (1.0 / (1.0 + equilibriumPressureOf(centre)) - 0.75) * change.w / energyOf(centre);
  var t = sofar;
  t.divergence += (front.flux.energyMomentum - back.flux.energyMomentum) * perLength;
  t.shear[axis] = change.xyz * perLength;
  t.advection = added(t.advection, times(u, added(front.deviation, times(-1.0, back.deviation))));
  t.baryons += vec2f((front.flux.baryons - back.flux.baryons) * perLength, u * (front.nu - back.nu - isentropic));
  return t;
}

fn transport(cell: vec3i, centre: Cell, time: f32, whose: bool) -> Transport {
  let perLength = 1.0 / cellSize(time);
  var t = Transport();
  if (HAS_X) { t = swept(t, cell, centre, 0, perLength.x, whose); }
  if (HAS_Y) { t = swept(t, cell, centre, 1, perLength.y, whose); }
  if (HAS_Z) { t = swept(t, cell, centre, 2, perLength.z, whose); }
  return t;
}
