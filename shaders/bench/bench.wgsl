// #include recovery
// #include source
// The parts of the step, each alone between one load and one store of a cell.

fn at(id: vec3u) -> vec2i {
  useGrid(0u);
  return texelOf(min(id.x, grid.count - 1u));
}

fn tensorCell(a: Sym, third: vec3f) -> Cell { return Cell(vec4f(a.d, 0.0), vec4f(a.o, 0.0), vec4f(third, 0.0), vec2f(0.0)); }

@compute @workgroup_size(64)
fn copyAlone(@builtin(global_invocation_id) id: vec3u) { storeNext(at(id), loadState(at(id))); }

@compute @workgroup_size(64)
fn eigenAlone(@builtin(global_invocation_id) id: vec3u) {
  let e = eigen(pressureOf(loadState(at(id))));
  storeNext(at(id), tensorCell(compose(e.values, e.axes), e.values));
}

// The grid is started with P_xx > P_yy > P_zz, so the diagonal serves as sorted pressures.
@compute @workgroup_size(64)
fn closureAlone(@builtin(global_invocation_id) id: vec3u) {
  let c = loadState(at(id));
  let bag = equilibrium(c.flow.w, 0.0).bag;
  storeNext(at(id), tensorCell(closure((pressureOf(c).d + bag) / (1.0 - bag), kinetics(c.flow.w, 0.0).logDensity), c.mixed.xyz));
}

@compute @workgroup_size(64)
fn contractionAlone(@builtin(global_invocation_id) id: vec3u) {
  let c = loadState(at(id));
  storeNext(at(id), tensorCell(streaming(c.diagonal.xyz, pressureOf(c), Gradient(c.flow.xyz, c.flow.yzx, c.flow.zxy)), c.flow.xyz));
}

@compute @workgroup_size(64)
fn fluxAlone(@builtin(global_invocation_id) id: vec3u) {
  let centre = loadState(at(id));
  let t = transport(cellOf(min(id.x, grid.count - 1u)), centre, 1.0, SHARED_FACES);
  storeNext(at(id), Cell(t.divergence, vec4f(t.shear * vec3f(1.0) + t.advection.d, 0.0), vec4f(t.advection.o, 0.0), vec2f(0.0)));
}

@compute @workgroup_size(64)
fn updateAlone(@builtin(global_invocation_id) id: vec3u) {
  let c = loadState(at(id));
  storeNext(at(id), recover(energyMomentumOf(c).density, 0.0, 1.0, deviationOf(c), c, AT_END_OF_STEP).cell);
}

// 16 independent chains of 256 multiply-adds, which converge on 2.
fn quarter(x: mat4x4f, half: f32) -> mat4x4f {
  let one = mat4x4f(vec4f(1.0), vec4f(1.0), vec4f(1.0), vec4f(1.0));
  return (((x * half + one) * half + one) * half + one) * half + one;
}
fn sixteenth(x: mat4x4f, half: f32) -> mat4x4f { return quarter(quarter(quarter(quarter(x, half), half), half), half); }
fn sixtyFourth(x: mat4x4f, half: f32) -> mat4x4f { return sixteenth(sixteenth(sixteenth(sixteenth(x, half), half), half), half); }

@compute @workgroup_size(64)
fn arithmeticAlone(@builtin(global_invocation_id) id: vec3u) {
  let c = loadState(at(id));
  let half = max(0.5, c.diagonal.w);
  let x = sixtyFourth(sixtyFourth(sixtyFourth(sixtyFourth(mat4x4f(c.flow, c.diagonal, c.mixed, c.flow + c.mixed), half), half), half), half);
  storeNext(at(id), Cell(x[0], x[1], 0.5 * (x[2] + x[3]), vec2f(0.0)));
}
