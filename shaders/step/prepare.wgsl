// #include clock
// #include grid
// #include recovery

// Turns what the host uploaded into the first state. The host gives flow = (u, E), or (T^{tau i}, T^{tau tau}) where
// mixed.w is 1, and the total P / E as the other six numbers. T^{tau mu} is kept; the stress moves the least distance
// to what a distribution can have. `record` 1 keeps only the cells that had to be changed, to weigh them.
@compute @workgroup_size(64)
fn prepare(@builtin(global_invocation_id) id: vec3u) {
  let index = clock.first + id.x;
  if (index >= clock.last) { return; }
  let at = texel(cellOf(index));
  let given = loadState(at);
  let p = deviationOf(given);
  let conserved = given.mixed.w == 1.0;
  let density = select(energyMomentum(given.flow.w, given.flow.xyz, p).density, given.flow, conserved);

  var c = Cell(select(given.flow, vec4f(0.0, 0.0, 0.0, density.w), conserved), vec4f(0.0), vec4f(0.0));
  let wrongTrace = !MASSIVE && abs(total(p.d) - 1.0) > 1e-3;
  var safeguards = 0u;
  for (var round = 0; round < 6; round++) {
    let eq = equilibrium(max(c.flow.w, medium.vacuumEnergy));
    let next = recover(density, Sym(p.d - eq.pressure, select(vec3f(0.0), p.o, OFF_DIAGONALS)), c, AT_START_OF_RUN);
    c = next.cell;
    safeguards = (next.safeguards & (SLOWED | BOUNDED)) | (u32(VISCOUS && wrongTrace) * BOUNDED);
  }
  if (clock.record == 1u && safeguards == 0u) { c.flow.w = medium.vacuumEnergy; }
  storeNext(at, c);
}
