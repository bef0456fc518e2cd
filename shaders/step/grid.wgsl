// A field is one texture with the z planes side by side, 2^shift of them to a row.
struct Grid { cells: vec3i, shift: u32, spacing: vec3f, count: u32, reciprocal: vec2f }
@group(0) @binding(0) var<uniform> grid: Grid;

// (quotient, remainder) without integer division, which is slow everywhere.
fn divide(n: i32, by: i32, reciprocal: f32) -> vec2i {
  var q = i32(f32(n) * reciprocal);
  q += i32(n - q * by >= by) - i32(n - q * by < 0);
  return vec2i(q, n - q * by);
}

fn cellOf(index: u32) -> vec3i {
  let row = divide(i32(index), grid.cells.x, grid.reciprocal.x);
  if (!HAS_Z) { return vec3i(row.y, row.x, 0); }
  let plane = divide(row.x, grid.cells.y, grid.reciprocal.y);
  return vec3i(row.y, plane.y, plane.x);
}

fn texel(cell: vec3i) -> vec2i {
  if (!HAS_Z) { return cell.xy; }
  return cell.xy + grid.cells.xy * vec2i(cell.z & ((1 << grid.shift) - 1), cell.z >> grid.shift);
}

// The boundary condition: wrap around, or repeat the last cell.
fn neighbour(cell: vec3i, offset: vec3i) -> vec2i {
  var p = cell + offset;
  if (PERIODIC) { p += grid.cells * (vec3i(p < vec3i(0)) - vec3i(p >= grid.cells)); }
  return texel(select(clamp(p, vec3i(0), grid.cells - 1), cell, offset == vec3i(0)));
}

fn positionOf(cell: vec3f) -> vec3f { return (cell + 0.5 - 0.5 * vec3f(grid.cells)) * grid.spacing; }

// Proper lengths of a cell.
fn cellSize(time: f32) -> vec3f { return grid.spacing * vec3f(1.0, 1.0, select(1.0, time, MILNE)); }

// -1 and 1 on the two open faces of each axis, else 0.
fn outward(cell: vec3i) -> vec3f {
  if (PERIODIC) { return vec3f(0.0); }
  return vec3f(cell == grid.cells - 1) - vec3f(cell == vec3i(0));
}
