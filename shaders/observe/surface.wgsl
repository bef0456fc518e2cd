// #include clock
// #include cube
// #include isotherm
// #include medium
// Builds the elements of the freeze-out surface.

@group(0) @binding(16) var<storage, read> cubes: array<vec2u>;
// Rows as src/formats/surface-rows.ts lays them out.
@group(0) @binding(17) var<storage, read_write> elements: array<f32>;

fn putTriple(at: u32, v: vec3f) {
  elements[at] = v.x;
  elements[at + 1u] = v.y;
  elements[at + 2u] = v.z;
}

fn putFour(at: u32, v: vec4f) {
  putTriple(at, v.xyz);
  elements[at + 3u] = v.w;
}

// `normal` is the covariant dSigma_mu with the Jacobian.
fn putElement(place: u32, position: vec4f, normal: vec4f, c: Cell) {
  let row = place * ROW_WIDTH;
  putFour(row + ROW_POSITION, position);
  putFour(row + ROW_NORMAL, normal);
  putTriple(row + ROW_VELOCITY, velocityOf(c));
  elements[row + ROW_ENERGY] = energyOf(c);
  putTriple(row + ROW_PRESSURE, energyOf(c) * pressureOf(c).d);
  putTriple(row + ROW_PRESSURE + 3u, energyOf(c) * pressureOf(c).o);
  if (BARYONS) { elements[row + ROW_BARYONS] = baryonDensityOf(c); }
}

// Without a z axis the surface is per unit of z or eta.
fn edgesOfCube() -> vec4f { return vec4f(clock.interval, grid.spacing.xy, select(1.0, grid.spacing.z, HAS_Z)); }

// E / E_fo - 1, written so that its sign is exactly that of E - E_fo. The cells conserve densities, so those are what is
// interpolated. Any root of E would shrink a steep fireball, and lose some of its flux.
fn level(energy: vec4f) -> vec4f { return (energy - medium.freezeoutEnergy) / medium.freezeoutEnergy; }

fn flowAndTemperature(c: Cell) -> vec4f { return vec4f(velocityOf(c), kinetics(energyOf(c), nuOf(c)).temperature); }

// Column mu is d_mu (u, T), of the multilinear function between the cube's corners, at the `offset` (time, x, y, z) in it.
fn gradientsIn(cell: vec3i, offset: vec4f, lengths: vec4f) -> mat4x4f {
  var gradients = mat4x4f();
  for (var n = 0; n < select(4, 8, HAS_Z); n++) {
    let ends = vec3i(n & 1, (n >> 1u) & 1, n >> 2u);
    let at = corner(cell, ends.x, ends.y, ends.z);
    let before = flowAndTemperature(loadBase(at));
    let change = flowAndTemperature(loadState(at)) - before;
    let shares = select(1.0 - offset.yzw, offset.yzw, ends == vec3i(1));
    let slopes = vec3f(vec3(HAS_X, HAS_Y, HAS_Z)) * vec3f(2 * ends - 1) * shares.yzx * shares.zxy / lengths.yzw;
    let value = before + offset.x * change;
    gradients += mat4x4f(shares.x * shares.y * shares.z / lengths.x * change, slopes.x * value, slopes.y * value, slopes.z * value);
  }
  return gradients;
}

fn putGradients(place: u32, gradients: mat4x4f) {
  for (var mu = 0u; mu < 4u; mu++) { putFour(place * ROW_WIDTH + ROW_GRADIENTS + 4u * mu, gradients[mu]); }
}

fn buildIn(cell: vec3i, place: u32) {
  let e = energies(cell);
  var piece: Piece;
  if (HAS_Z) {
    piece = pieceIn4D(mat4x4f(level(e[0]), level(e[1]), level(e[2]), level(e[3])));
  } else {
    piece = pieceIn3D(mat2x4f(level(e[0]), level(e[2])));
  }
  let w = piece.weights * (1.0 / dot(piece.weights * vec4f(1.0), vec4f(1.0)));
  var mean = Cell();
  var density = 0.0;
  for (var n = 0; n < select(4, 8, HAS_Z); n++) {
    let at = corner(cell, n & 1, (n >> 1u) & 1, n >> 2u);
    let ofCorner = vec4f(vec4i(n & 3) == vec4i(0, 1, 2, 3)) * w;
    let weights = select(ofCorner.xz, ofCorner.yw, n > 3);
    let before = loadBase(at);
    let after = loadState(at);
    mean = plus(plus(mean, weights.x, before), weights.y, after);
    density += dot(weights, vec2f(baryonDensityOf(before), baryonDensityOf(after)));
  }
  let inPlane = w * vec4f(1.0);
  let across = vec4f(1.0) * w;
  let present = vec3f(vec3(HAS_X, HAS_Y, HAS_Z));
  let offset = present * vec3f(inPlane.y + inPlane.w, inPlane.z + inPlane.w, across.y + across.w);
  let time = clock.time + clock.interval * (across.z + across.w);
  let edges = edgesOfCube();
  let measure = select(1.0, time, MILNE) * edges.yzwx * edges.zwxy * edges.wxyz;
  mean.flow.w = medium.freezeoutEnergy;
  if (BARYONS) { mean.mixed.w = nuAt(medium.freezeoutEnergy, density); }
  mean.diagonal.w = equilibrium(medium.freezeoutEnergy, nuOf(mean)).pressure;
  putElement(place, vec4f(time, positionOf(vec3f(cell) + offset)), vec4f(1.0, present) * piece.normal * measure, mean);
  if (GRADIENTS) { putGradients(place, gradientsIn(cell, vec4f(across.z + across.w, offset), vec4f(clock.interval, cellSize(time)))); }
}

// Enters the event of a cube, and gives its lowest cell.
fn enterCube(cube: vec2u) -> vec3i {
  enter(slotIn(cube.y));
  return cellOf(cube.x);
}

@compute @workgroup_size(64)
fn build(@builtin(global_invocation_id) id: vec3u) {
  let cube = cubes[id.x];
  let cell = enterCube(cube);
  if (itemIn(cube.y) != NO_ITEM && !ordered(CORONA)) { buildIn(cell, itemIn(cube.y)); }
}

@compute @workgroup_size(64)
fn buildCorona(@builtin(global_invocation_id) id: vec3u) {
  let cube = cubes[id.x];
  let cell = enterCube(cube);
  let place = itemIn(cube.y);
  if (place == NO_ITEM || !ordered(CORONA)) { return; }
  let edges = edgesOfCube();
  let volume = select(1.0, clock.time, MILNE) * edges.y * edges.z * edges.w;
  putElement(place, vec4f(clock.time, positionOf(vec3f(cell))), vec4f(volume, 0.0, 0.0, 0.0), loadState(texel(cell)));
  if (GRADIENTS) { putGradients(place, mat4x4f()); }
}
