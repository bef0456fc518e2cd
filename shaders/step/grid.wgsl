// The device holds the grids of a batch of events, each in a slot. Their cells stand one after another, x fastest, in
// the rows of one texture, which has 2^shift to a row. An event's begin at `first`.
struct Grid { cells: vec3i, first: u32, spacing: vec3f, count: u32, reciprocal: vec2f, shift: u32 }
const SLOTS = 64u;
@group(0) @binding(0) var<uniform> grids: array<Grid, SLOTS>;

// The event that this invocation works on.
var<private> slot: u32;
var<private> grid: Grid;

fn useGrid(chosen: u32) {
  slot = chosen;
  grid = grids[chosen];
}

// (quotient, remainder) without integer division, which is slow everywhere. The second guess restores the digits of a
// large n that f32 lacks.
fn divide(n: i32, by: i32, reciprocal: f32) -> vec2i {
  var q = i32(f32(n) * reciprocal);
  q += i32(f32(n - q * by) * reciprocal);
  q += i32(n - q * by >= by) - i32(n - q * by < 0);
  return vec2i(q, n - q * by);
}

fn cellOf(index: u32) -> vec3i {
  let row = divide(i32(index), grid.cells.x, grid.reciprocal.x);
  if (!HAS_Z) { return vec3i(row.y, row.x, 0); }
  let plane = divide(row.x, grid.cells.y, grid.reciprocal.y);
  return vec3i(row.y, plane.y, plane.x);
}

fn texelOf(index: u32) -> vec2i {
  let place = grid.first + index;
  return vec2i(vec2u(place & ((1u << grid.shift) - 1u), place >> grid.shift));
}

fn texel(cell: vec3i) -> vec2i {
  return texelOf(u32(cell.x + grid.cells.x * (cell.y + select(0, grid.cells.y * cell.z, HAS_Z))));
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

// A word that names something of one event has the slot in its top six bits. NO_ITEM lies beyond every list.
const ITEM_BITS = 26u;
const NO_ITEM = (1u << ITEM_BITS) - 1u;

fn withSlot(chosen: u32, item: u32) -> u32 { return (chosen << ITEM_BITS) | item; }
fn slotIn(word: u32) -> u32 { return word >> ITEM_BITS; }
fn itemIn(word: u32) -> u32 { return word & NO_ITEM; }
