// #include cell
// #include frame
// #include grid
// #include medium

// Half the central slope, held within 0.9 of each one-sided difference (minmod with theta = 1.8). The small `slack`
// leaves smooth extrema and weak waves unclipped, and so second order.
fn halfSlope(left: vec4f, centre: vec4f, right: vec4f, slack: vec4f) -> vec4f {
  let a = centre - left;
  let b = right - centre;
  let zero = vec4f(0.0);
  return clamp(0.25 * (a + b), 0.9 * min(max(a, b), zero) - slack, 0.9 * max(min(a, b), zero) + slack);
}

const SLACK = 5e-4;

fn cellSlope(left: Cell, centre: Cell, right: Cell) -> Cell {
  return Cell(
    halfSlope(left.flow, centre.flow, right.flow, SLACK * vec4f(1.0, 1.0, 1.0, centre.flow.w)),
    halfSlope(left.diagonal, centre.diagonal, right.diagonal, vec4f(0.2 * SLACK)),
    halfSlope(left.mixed, centre.mixed, right.mixed, vec4f(0.2 * SLACK)));
}

// The HLL flux of (T^{tau i}, T^{tau tau}), with the fastest signals to the right and to the left:
//   F = (right F_L + left F_R - right left (U_R - U_L)) / (right + left)
fn faceFlux(left: Cell, right: Cell, axis: i32) -> vec4f {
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
  return (upwinded - rightward * leftward * (r.density - l.density)) / (rightward + leftward);
}

// What one axis contributes: d_i T^{i mu}, d_i u, and u_i d_i pi.
struct Sweep { divergence: vec4f, shear: vec3f, advection: Sym }

// A face takes its cell's own value, or that of a straight line through the cell.
const FIRST_ORDER = 1;
const SECOND_ORDER = 2;

// The two faces of a cell along an axis lie between (behind | back) and (front | ahead).
fn sweep(cell: vec3i, centre: Cell, axis: i32, perLength: f32, order: i32) -> Sweep {
  let unit = vec3i(vec3i(0, 1, 2) == vec3i(axis));
  var behind = loadState(neighbour(cell, -unit));
  var ahead = loadState(neighbour(cell, unit));
  var back = centre;
  var front = centre;
  if (order == SECOND_ORDER) {
    let slope = cellSlope(behind, centre, ahead);
    back = plus(centre, -1.0, slope);
    front = plus(centre, 1.0, slope);
    behind = plus(behind, 1.0, cellSlope(loadState(neighbour(cell, -2 * unit)), behind, centre));
    ahead = plus(ahead, -1.0, cellSlope(centre, ahead, loadState(neighbour(cell, 2 * unit))));
  }
  let fromBehind = plus(front, -1.0, behind);
  let fromAhead = plus(ahead, -1.0, back);
  let divergence = (faceFlux(front, ahead, axis) - faceFlux(behind, back, axis)) * perLength;
  let shear = 0.5 * perLength * (velocityOf(fromBehind) + velocityOf(fromAhead));
  let u = centre.flow[axis] * perLength;
  let upwind = Sym(
    select(fromAhead.diagonal.xyz, fromBehind.diagonal.xyz, u > 0.0),
    select(fromAhead.mixed.xyz, fromBehind.mixed.xyz, u > 0.0));
  return Sweep(divergence, shear, times(u, upwind));
}

// Column i of `shear` is d_i u.
struct Transport { divergence: vec4f, shear: mat3x3f, advection: Sym }

fn transport(cell: vec3i, centre: Cell, time: f32, order: i32) -> Transport {
  let perLength = 1.0 / cellSize(time);
  var x = Sweep();
  var y = Sweep();
  var z = Sweep();
  if (HAS_X) { x = sweep(cell, centre, 0, perLength.x, order); }
  if (HAS_Y) { y = sweep(cell, centre, 1, perLength.y, order); }
  if (HAS_Z) { z = sweep(cell, centre, 2, perLength.z, order); }
  return Transport(
    x.divergence + y.divergence + z.divergence,
    mat3x3f(x.shear, y.shear, z.shear),
    added(added(x.advection, y.advection), z.advection));
}
