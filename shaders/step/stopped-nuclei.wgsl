// #include clock
// #include recovery
// The state of src/initial/glauber/stopping.ts, in the form that `prepare` reads. An invocation fills one column along eta.

// Rapidities are absolute here. A cell starts with at most n / E = `greatestLoad`, and n / E^(3/4) = `greatestNu`.
// What a column cannot hold is shared out: each cell gains `ofSpare` times its spare room, and then `ofHeld` times all it has.
struct Stopping {
  start: f32,
  nucleonMass: f32,
  beam: f32,
  flowFraction: f32,
  plateau: f32,
  sigma: f32,
  tail: f32,
  greatestLoad: f32,
  greatestNu: f32,
  plOverPt: f32,
  ofSpare: f32,
  ofHeld: f32,
}
@group(0) @binding(16) var<storage, read> stopping: Stopping;
// T_A and T_B of each column.
@group(0) @binding(17) var<storage, read> thicknesses: array<vec2f>;
// The projectile's baryons against eta, with unit area.
@group(0) @binding(18) var<storage, read> forward: array<f32>;
// Sums of tau n gamma over a column.
struct ColumnSums { moved: f32, left: f32, spare: f32, held: f32 }
@group(0) @binding(19) var<storage, read_write> columnSums: array<ColumnSums>;

// Its matter has the rapidity `flow` in the Milne frame, and a plateau about `centre`. `norm` is tau E there.
struct Column { thickness: vec2f, flow: f32, centre: f32, plateau: f32, norm: f32 }

fn etaOf(k: i32) -> f32 { return positionOf(vec3f(f32(k))).z; }

fn heightAt(c: Column, k: i32) -> f32 {
  let beyond = max(abs(etaOf(k) - c.centre) - c.plateau, 0.0) / stopping.sigma;
  return select(0.0, exp(-0.5 * min(beyond * beyond, 30.0)), beyond < stopping.tail);
}

fn columnAt(n: u32) -> Column {
  let t = thicknesses[n];
  let boosts = exp(vec2f(stopping.beam, -stopping.beam));
  let rapidity = 0.5 * log(dot(t, boosts) / dot(t.yx, boosts));
  let flow = stopping.flowFraction * rapidity;
  var c = Column(t, flow, rapidity - flow, min(stopping.plateau, stopping.beam - abs(rapidity)), 0.0);
  var area = 0.0;
  for (var k = 0; k < grid.cells.z; k++) { area += grid.spacing.z * heightAt(c, k) * cosh(etaOf(k) + flow); }
  // On the grid itself, the lab's energy is that of the nucleons.
  c.norm = stopping.nucleonMass * (t.x + t.y) * cosh(stopping.beam) / select(1.0, area, area > 0.0);
  return c;
}

fn baryonsAt(c: Column, k: i32) -> f32 { return c.thickness.x * forward[k] + c.thickness.y * forward[grid.cells.z - 1 - k]; }

fn roomAt(c: Column, k: i32) -> f32 {
  let energy = c.norm * heightAt(c, k) / stopping.start;
  let room = min(stopping.greatestLoad * energy, stopping.greatestNu * sqrt(energy) * sqrt(sqrt(energy)));
  return select(0.0, stopping.start * room, energy >= 2.0 * medium.vacuumEnergy);
}

// P / E of an ideal fluid with this T^{tau tau} and n gamma. `momentum` is |T^{tau i}| / T^{tau tau}.
fn idealPressure(labEnergy: f32, momentum: f32, baryons: f32) -> f32 {
  var energy = labEnergy;
  var pressure = equilibrium(energy, nuAt(energy, baryons)).pressure;
  for (var round = 0; round < 4; round++) {
    let speed = momentum / (1.0 + pressure * energy / labEnergy);
    energy = labEnergy * (1.0 - speed * momentum);
    pressure = equilibrium(energy, nuAt(energy, baryons * sqrt(1.0 - speed * speed))).pressure;
  }
  return pressure;
}

fn putCell(n: u32, c: Column, k: i32, number: f32) {
  let energy = c.norm * heightAt(c, k) * cosh(c.flow) / stopping.start;
  let speed = tanh(c.flow);
  let baryons = select(0.0, number / stopping.start, BARYONS);
  let transverse = 3.0 / (2.0 + stopping.plOverPt) * idealPressure(max(energy, medium.vacuumEnergy), abs(speed), baryons);
  let pressures = transverse * vec3f(1.0, 1.0, stopping.plOverPt);
  let at = texelOf(n + u32(k * grid.cells.x * grid.cells.y));
  storeNext(at, Cell(vec4f(0.0, 0.0, speed * energy, energy), vec4f(pressures, baryons), vec4f(0.0, 0.0, 0.0, 1.0), vec2f(0.0)));
}

// Baryons beyond a cell's room pass on from both ends towards `middle`. Gives the cell that is reached at `step`.
fn inwards(step: i32, middle: i32) -> i32 { return select(grid.cells.z - 1 - (step - middle), step, step < middle); }

// What reaches the middle fills the column's free room evenly. With `stores`, the cells are stored.
fn fill(n: u32, stores: bool) -> ColumnSums {
  let c = columnAt(n);
  var rooms = vec2f(0.0);
  for (var k = 0; k < grid.cells.z; k++) { rooms += roomAt(c, k) * vec2f(1.0, f32(k)); }
  let middle = i32(floor(rooms.y / max(rooms.x, 1e-30) + 0.5));

  var sums = ColumnSums();
  var carried = vec2f(0.0);
  var free = 0.0;
  for (var step = 0; step < grid.cells.z; step++) {
    let k = inwards(step, middle);
    let side = select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), step < middle);
    let held = min(baryonsAt(c, k) + dot(side, carried), roomAt(c, k));
    carried += side * (baryonsAt(c, k) - held);
    free += roomAt(c, k) - held;
    sums.moved += max(baryonsAt(c, k) - roomAt(c, k), 0.0);
  }
  let arrived = max(carried.x + carried.y, 0.0);
  let filling = min(arrived / max(free, 1e-30), 1.0);
  sums.left = max(arrived - free, 0.0);

  carried = vec2f(0.0);
  for (var step = 0; step < grid.cells.z; step++) {
    let k = inwards(step, middle);
    let side = select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), step < middle);
    let room = roomAt(c, k);
    var held = min(baryonsAt(c, k) + dot(side, carried), room);
    carried += side * (baryonsAt(c, k) - held);
    held += filling * (room - held);
    let spare = min(room - held, held);
    sums.spare += spare;
    sums.held += held;
    if (stores) { putCell(n, c, k, (held + stopping.ofSpare * spare) * (1.0 + stopping.ofHeld)); }
  }
  return sums;
}

fn isEmpty(n: u32) -> bool { return !(thicknesses[n].x + thicknesses[n].y > 1e-20); }

@compute @workgroup_size(64)
fn sumColumns(@builtin(global_invocation_id) id: vec3u) {
  useGrid(task.slot);
  let n = task.first + id.x;
  if (n < task.last && !isEmpty(n)) { columnSums[n] = fill(n, false); }
}

@compute @workgroup_size(64)
fn fillColumns(@builtin(global_invocation_id) id: vec3u) {
  useGrid(task.slot);
  let n = task.first + id.x;
  if (n >= task.last) { return; }
  if (!isEmpty(n)) {
    columnSums[n] = fill(n, true);
    return;
  }
  for (var k = 0; k < grid.cells.z; k++) { storeNext(texelOf(n + u32(k * grid.cells.x * grid.cells.y)), Cell()); }
}
