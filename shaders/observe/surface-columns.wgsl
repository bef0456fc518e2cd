// #include own-distribution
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

@compute @workgroup_size(64)
fn packDistributions(@builtin(global_invocation_id) id: vec3u) {
  let n = id.x;
  if (n >= task.count) { return; }
  let found = distributionOf(elementAt(n));
  let kappa = compose(found.kappa, mat3x3f(found.first, found.second, found.third));
  columns[COLUMN_LAMBDA * task.count + n] = found.lambda;
  columns[COLUMN_FUGACITY * task.count + n] = found.fugacity;
  for (var k = 0u; k < 3u; k++) {
    columns[COLUMN_KAPPA * task.count + 6u * n + k] = kappa.d[k];
    columns[COLUMN_KAPPA * task.count + 6u * n + 3u + k] = kappa.o[k];
  }
}
