// #include cell
// #include clock
// #include grid
// The fluid between its cells, and between the two ends of a step: `base` and `state`.

// A place is (x, y, z) in units of cells, with the first centre at 0, and the share of the step that has gone by.
fn cellAt(place: vec4f) -> Cell {
  let low = vec3i(floor(place.xyz));
  let beyond = place.xyz - floor(place.xyz);
  let ends = vec3i(beyond > vec3f(0.0));
  var mean = Cell();
  for (var z = 0; z <= ends.z; z++) {
    for (var y = 0; y <= ends.y; y++) {
      for (var x = 0; x <= ends.x; x++) {
        let shares = select(1.0 - beyond, beyond, vec3i(x, y, z) == vec3i(1));
        let weight = shares.x * shares.y * shares.z;
        let at = neighbour(vec3i(0), low + vec3i(x, y, z));
        mean = plus(plus(mean, weight * (1.0 - place.w), rooted(loadBase(at))), weight * place.w, rooted(loadState(at)));
      }
    }
  }
  return unrooted(mean);
}

// The first three layers of a `Cell`, and the number of its point.
struct Sample { flow: vec4f, diagonal: vec4f, mixed: vec4f, point: u32 }
@group(0) @binding(16) var<storage, read_write> samples: array<Sample>;

fn sampleOf(c: Cell, point: u32) -> Sample { return Sample(c.flow, c.diagonal, c.mixed, point); }

@group(0) @binding(17) var<storage, read> places: array<vec4f>;

@compute @workgroup_size(64)
fn atPlaces(@builtin(global_invocation_id) id: vec3u) {
  useGrid(task.slot);
  if (id.x < task.last) { samples[id.x] = sampleOf(cellAt(places[id.x]), id.x); }
}

// A box of evenly spaced places.
struct Lattice { first: vec4f, stride: vec3f, leastEnergy: f32, points: vec3u }
@group(0) @binding(18) var<uniform> lattice: Lattice;
@group(0) @binding(19) var<storage, read_write> kept: atomic<u32>;

// Keeps the points of the lattice that are inside the grid and hot enough, in any order.
@compute @workgroup_size(64)
fn onLattice(@builtin(global_invocation_id) id: vec3u) {
  useGrid(task.slot);
  if (id.x >= task.last) { return; }
  let row = id.x / lattice.points.x;
  let point = vec3u(id.x % lattice.points.x, row % lattice.points.y, row / lattice.points.y);
  let place = lattice.first + vec4f(vec3f(point) * lattice.stride, 0.0);
  let inside = all(place.xyz >= vec3f(-0.5)) && all(place.xyz <= vec3f(grid.cells) - 0.5);
  let c = cellAt(place);
  if (inside && energyOf(c) > lattice.leastEnergy) { samples[atomicAdd(&kept, 1u)] = sampleOf(c, id.x); }
}
