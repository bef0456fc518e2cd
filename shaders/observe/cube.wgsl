// #include cell
// #include grid
// A cube of space-time lies between `base` and `state`, and is named by its lowest corner.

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
