// #include matching
// #include medium
// #include rows
// A part of a surface as its files have it: one quantity after another. Each starts at its COLUMN times the rows' count.

struct Rows { count: u32 }
@group(0) @binding(1) var<uniform> task: Rows;
@group(0) @binding(11) var<storage, read_write> columns: array<f32>;

fn copyColumn(n: u32, column: u32, inRow: u32, width: u32) {
  for (var k = 0u; k < width; k++) { columns[column * task.count + width * n + k] = rows[n * ROW_WIDTH + inRow + k]; }
}

@compute @workgroup_size(64)
fn packElements(@builtin(global_invocation_id) id: vec3u) {
  let n = id.x;
  if (n >= task.count) { return; }
  copyColumn(n, COLUMN_POSITION, ROW_POSITION, 4u);
  copyColumn(n, COLUMN_NORMAL, ROW_NORMAL, 4u);
  copyColumn(n, COLUMN_VELOCITY, ROW_VELOCITY, 3u);
  copyColumn(n, COLUMN_ENERGYDENSITY, ROW_ENERGY, 1u);
  copyColumn(n, COLUMN_PRESSURE, ROW_PRESSURE, 6u);
  if (BARYONS) { copyColumn(n, COLUMN_BARYONDENSITY, ROW_BARYONS, 1u); }
  if (GRADIENTS) { copyColumn(n, COLUMN_GRADIENTS, ROW_GRADIENTS, 16u); }
  let e = elementAt(n);
  columns[COLUMN_TEMPERATURE * task.count + n] = temperatureAt(e.energy, nuAt(e.energy, e.baryons));
}

// R with R^T R = s. No pivot is taken below 1e-7.
fn cholesky(s: Sym) -> Sym {
  let x = sqrt(max(s.d.x, 1e-7));
  let first = s.o.xy / x;
  let y = sqrt(max(s.d.y - first.x * first.x, 1e-7));
  let yz = (s.o.z - first.x * first.y) / y;
  return Sym(vec3f(x, y, sqrt(max(s.d.z - first.y * first.y - yz * yz, 1e-7))), vec3f(first, yz));
}

// The medium's own distribution. The quasiparticles have E - B and P + B.
@compute @workgroup_size(64)
fn packDistributions(@builtin(global_invocation_id) id: vec3u) {
  let n = id.x;
  if (n >= task.count) { return; }
  let e = elementAt(n);
  let nu = nuAt(e.energy, e.baryons);
  let bag = e.energy * equilibrium(e.energy, nu).bag;
  let energy = e.energy - bag;
  let pressure = times(1.0 / energy, shifted(e.pressure, bag));
  let mass = sqrt(sqrt(energy / tables.phaseSpace)) * exp(-0.25 * kinetics(e.energy, nu).logDensity);
  let r = cholesky(pressure);
  let found = matchState(State(r.d, energy, r.o, 1.0 - total(pressure.d), select(0.0, mass, MASSIVE)));
  let kappa = compose(found.kappa, mat3x3f(found.first, found.second, found.third));
  columns[COLUMN_LAMBDA * task.count + n] = found.lambda;
  columns[COLUMN_FUGACITY * task.count + n] = found.fugacity;
  for (var k = 0u; k < 3u; k++) {
    columns[COLUMN_KAPPA * task.count + 6u * n + k] = kappa.d[k];
    columns[COLUMN_KAPPA * task.count + 6u * n + 3u + k] = kappa.o[k];
  }
}
