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

// The HLL flux of (T^{tau i}, T^{tau tau}).
fn faceFlux(left: Cell, right: Cell, axis: i32) -> vec4f {
  let pLeft = pressureOf(left);
  let pRight = pressureOf(right);
  let l = energyMomentum(left.flow.w, left.flow.xyz, pLeft);
  let r = energyMomentum(right.flow.w, right.flow.xyz, pRight);
  // The signal speed tends to 1 as the pressure along the axis tends to E.
  let excess = max(max(left.diagonal[axis], right.diagonal[axis]), 0.0);
  let c = sqrt(min(medium.signalSquared + 0.7 * excess, 1.0));
  let v = vec2f(left.flow[axis] / l.gamma, right.flow[axis] / r.gamma);
  let extreme = vec2f(max(v.x, v.y), -min(v.x, v.y));
  let speed = max((extreme + c) / (1.0 + extreme * c), vec2f(0.0));
  return (speed.x * fluxAlong(l, axis) + speed.y * fluxAlong(r, axis) - speed.x * speed.y * (r.density - l.density))
    / (speed.x + speed.y);
}

// What one axis contributes: d_i T^{i mu}, d_i u, and u_i d_i pi.
struct Sweep { divergence: vec4f, shear: vec3f, advection: Sym }

// `linear` reconstructs the faces with slopes; without it they take the cells' own values.
fn sweep(cell: vec3i, centre: Cell, axis: i32, perLength: f32, linear: bool) -> Sweep {
  let unit = vec3i(vec3i(0, 1, 2) == vec3i(axis));
  var behind = loadState(neighbour(cell, -unit));
  var ahead = loadState(neighbour(cell, unit));
  var back = centre;
  var front = centre;
  if (linear) {
    let slope = cellSlope(behind, centre, ahead);
    back = plus(centre, -1.0, slope);
    front = plus(centre, 1.0, slope);
    behind = plus(behind, 1.0, cellSlope(loadState(neighbour(cell, -2 * unit)), behind, centre));
    ahead = plus(ahead, -1.0, cellSlope(centre, ahead, loadState(neighbour(cell, 2 * unit))));
  }
  let fromBehind = plus(front, -1.0, behind);
  let fromAhead = plus(ahead, -1.0, back);
  let u = centre.flow[axis] * perLength;
  return Sweep(
    (faceFlux(front, ahead, axis) - faceFlux(behind, back, axis)) * perLength,
    0.5 * perLength * (fromBehind.flow.xyz + fromAhead.flow.xyz),
    Sym(
      u * select(fromAhead.diagonal.xyz, fromBehind.diagonal.xyz, u > 0.0),
      u * select(fromAhead.mixed.xyz, fromBehind.mixed.xyz, u > 0.0)));
}

// Column i of `shear` is d_i u.
struct Transport { divergence: vec4f, shear: mat3x3f, advection: Sym }

fn transport(cell: vec3i, centre: Cell, time: f32, linear: bool) -> Transport {
  let perLength = 1.0 / cellSize(time);
  var x = Sweep();
  var y = Sweep();
  var z = Sweep();
  if (HAS_X) { x = sweep(cell, centre, 0, perLength.x, linear); }
  if (HAS_Y) { y = sweep(cell, centre, 1, perLength.y, linear); }
  if (HAS_Z) { z = sweep(cell, centre, 2, perLength.z, linear); }
  return Transport(
    x.divergence + y.divergence + z.divergence,
    mat3x3f(x.shear, y.shear, z.shear),
    Sym(x.advection.d + y.advection.d + z.advection.d, x.advection.o + y.advection.o + z.advection.o));
}
