// #include cell
// #include grid
// #include isotherm
// #include medium
// #include status
// The freeze-out surface between `base` and `state`. A cube is named by its lowest corner.

// `normal` is the covariant dSigma_mu with the Jacobian; `diagonal` and `mixed` are pi.
struct Element { position: vec4f, normal: vec4f, u: vec3f, cube: u32, diagonal: vec3f, step: u32, mixed: vec3f }
@group(0) @binding(16) var<storage, read_write> cubes: array<u32>;
@group(0) @binding(17) var<storage, read_write> elements: array<Element>;

fn corner(cell: vec3i, x: i32, y: i32, z: i32) -> vec2i { return neighbour(cell, vec3i(x, y, z)); }

// E before and after the step, at the corners of a cube's face.
fn squares(cell: vec3i, z: i32) -> mat2x4f {
  let a = corner(cell, 0, 0, z);
  let b = corner(cell, 1, 0, z);
  let c = corner(cell, 0, 1, z);
  let d = corner(cell, 1, 1, z);
  return mat2x4f(baseEnergy(a), baseEnergy(b), baseEnergy(c), baseEnergy(d), stateEnergy(a), stateEnergy(b), stateEnergy(c), stateEnergy(d));
}

fn energies(cell: vec3i) -> mat4x4f {
  let lower = squares(cell, 0);
  if (!HAS_Z) { return mat4x4f(lower[0], lower[0], lower[1], lower[1]); }
  let upper = squares(cell, 1);
  return mat4x4f(lower[0], upper[0], lower[1], upper[1]);
}

// For each run, a bit for each of its 16 cells that is above freeze-out: the low half now, the high half a step ago.
@group(0) @binding(18) var<storage, read_write> hotCells: array<u32>;

// Notes what the step has left in each run: hot cells, and any matter at all.
@compute @workgroup_size(64)
fn survey(@builtin(global_invocation_id) id: vec3u) {
  let run = awakeRun(id.x);
  if (run == NO_RUN) { return; }
  var hot = 0u;
  var occupied = false;
  var hotAtBoundary = false;
  for (var n = 0u; n < RUN && run * RUN + n < grid.count; n++) {
    let cell = cellOf(run * RUN + n);
    let energy = stateEnergy(texel(cell));
    hot |= u32(energy > medium.freezeoutEnergy) << n;
    occupied |= !(energy <= medium.vacuumEnergy);
    hotAtBoundary |= energy > medium.freezeoutEnergy && any(outward(cell) != vec3f(0.0));
  }
  hotCells[run] = (hotCells[run] << RUN) | hot;
  if (occupied) { atomicOr(&runs[run], OCCUPIED); }
  if (hot != 0u) { atomicStore(&status.lastHot, clock.step); }
  if (hotAtBoundary) { atomicStore(&status.touchedBoundary, 1u); }
}

// For the 16 edges along x from cell `first` on: whether any of their ends is hot, before or after; and whether any is cold.
fn edgesFrom(first: u32) -> vec2u {
  let words = vec2u(hotCells[min(first / RUN, arrayLength(&hotCells) - 1u)], hotCells[min(first / RUN + 1u, arrayLength(&hotCells) - 1u)]);
  let now = ((words.x & 0xffffu) | (words.y << RUN)) >> (first % RUN);
  let before = ((words.x >> RUN) | (words.y & 0xffff0000u)) >> (first % RUN);
  let ends = vec2u(now | before, ~(now & before));
  return ends | (ends >> vec2u(u32(HAS_X)));
}

fn isCrossed(cell: vec3i) -> bool {
  let e = energies(cell);
  let threshold = vec4f(medium.freezeoutEnergy);
  return any(max(max(e[0], e[1]), max(e[2], e[3])) > threshold) && any(min(min(e[0], e[1]), min(e[2], e[3])) <= threshold);
}

// Lists the cubes with hot and cold corners. The bits do not wrap around, so a periodic grid asks every cube itself.
@compute @workgroup_size(64)
fn flag(@builtin(global_invocation_id) id: vec3u) {
  let first = awakeRun(id.x) * RUN;
  if (first >= grid.count) { return; }
  let alongY = u32(HAS_Y) * u32(grid.cells.x);
  let alongZ = u32(HAS_Z) * u32(grid.cells.x * grid.cells.y);
  let corners = edgesFrom(first) | edgesFrom(first + alongY) | edgesFrom(first + alongZ) | edgesFrom(first + alongY + alongZ);
  for (var mixed = select(corners.x & corners.y, ~0u, PERIODIC) & 0xffffu; mixed != 0u; mixed &= mixed - 1u) {
    let index = first + firstTrailingBit(mixed);
    let cell = cellOf(min(index, grid.count - 1u));
    if (index >= grid.count || any(outward(cell) > vec3f(0.0)) || (PERIODIC && !isCrossed(cell))) { continue; }
    let slot = atomicAdd(&status.crossings, 1u);
    if (slot < arrayLength(&cubes)) { cubes[slot] = index; }
  }
}

// (E / E_fo)^(2/3) - 1, written so that its sign is exactly that of E - E_fo. Interpolating in T shrinks a fireball and in
// E swells it; this power loses the least flux on coarse grids.
fn level(energy: vec4f) -> vec4f {
  let root = pow(energy / medium.freezeoutEnergy, vec4f(1.0 / 3.0));
  return (energy - medium.freezeoutEnergy) / medium.freezeoutEnergy * (root + 1.0) / (root * root + root + 1.0);
}

fn elementIn(index: u32) -> Element {
  let cell = cellOf(index);
  let e = energies(cell);
  var piece: Piece;
  if (HAS_Z) {
    piece = pieceIn4D(mat4x4f(level(e[0]), level(e[1]), level(e[2]), level(e[3])));
  } else {
    piece = pieceIn3D(mat2x4f(level(e[0]), level(e[2])));
  }
  let w = piece.weights * (1.0 / dot(piece.weights * vec4f(1.0), vec4f(1.0)));
  var mean = Cell();
  for (var n = 0; n < select(4, 8, HAS_Z); n++) {
    let at = corner(cell, n & 1, (n >> 1u) & 1, n >> 2u);
    let weight = vec4f(vec4i(n & 3) == vec4i(0, 1, 2, 3)) * w;
    mean = plus(plus(mean, select(weight.x, weight.y, n > 3), loadBase(at)), select(weight.z, weight.w, n > 3), loadState(at));
  }
  let inPlane = w * vec4f(1.0);
  let across = vec4f(1.0) * w;
  let present = vec3f(vec3(HAS_X, HAS_Y, HAS_Z));
  let offset = present * vec3f(inPlane.y + inPlane.w, inPlane.z + inPlane.w, across.y + across.w);
  let time = clock.time + clock.interval * (across.z + across.w);
  // Without a z axis the surface is per unit of z or eta.
  let edges = vec4f(clock.interval, grid.spacing.xy, select(1.0, grid.spacing.z, HAS_Z));
  let measure = select(1.0, time, MILNE) * edges.yzwx * edges.zwxy * edges.wxyz;
  return Element(
    vec4f(time, positionOf(vec3f(cell) + offset)), vec4f(1.0, present) * piece.normal * measure,
    mean.flow.xyz, index, mean.diagonal.xyz, clock.step, mean.mixed.xyz);
}

@compute @workgroup_size(64)
fn build(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let end = select(min(atomicLoad(&status.crossings), arrayLength(&cubes)), 0u, atomicLoad(&status.halted) != 0u);
  for (var slot = atomicLoad(&status.crossingsBefore) + id.x; slot < end; slot += 64u * groups.x) {
    elements[slot] = elementIn(cubes[slot]);
  }
}
