// #include cell
// #include clock
// #include medium
// The cells from `task.first` up to `task.last` as fields.h5 has them: one component after another.

@group(0) @binding(16) var<storage, read_write> columns: array<f32>;

fn put(column: u32, n: u32, value: f32) { columns[column * (task.last - task.first) + n] = value; }

fn putTriple(column: u32, n: u32, values: vec3f) {
  put(column, n, values.x);
  put(column + 1u, n, values.y);
  put(column + 2u, n, values.z);
}

@compute @workgroup_size(64)
fn packCells(@builtin(global_invocation_id) id: vec3u) {
  useGrid(task.slot);
  let n = id.x;
  if (task.first + n >= task.last) { return; }
  let c = loadState(texelOf(task.first + n));
  put(COLUMN_ENERGYDENSITY, n, energyOf(c));
  put(COLUMN_TEMPERATURE, n, temperatureAt(energyOf(c), nuOf(c)));
  putTriple(COLUMN_VELOCITY, n, velocityOf(c));
  putTriple(COLUMN_PRESSURE, n, energyOf(c) * (diagonalDeviationOf(c) + equilibriumPressureOf(c)));
  putTriple(COLUMN_PRESSURE + 3u, n, energyOf(c) * mixedDeviationOf(c));
  if (BARYONS) { put(COLUMN_BARYONDENSITY, n, baryonDensityOf(c)); }
}
