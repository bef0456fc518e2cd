// #include recovery
// #include status
// DeviceQueue what was uploaded or deposited into the first state. That has flow = (u, E), or (T^{tau i}, T^{tau tau}) where
// mixed.w is 1, and the total P / E as the other six numbers. diagonal.w is n, or n gamma where mixed.w is 1.
// T^{tau mu} is kept; the stress moves the least distance
// to what a distribution can have. The energy of the cells that had to be changed is counted.

@compute @workgroup_size(64)
fn prepare(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = activeCell(group.x, lane);
  if (index >= grid.count || !ordered(PREPARED)) { return; }
  let given = loadState(texelOf(index));
  let p = deviationOf(given);
  let conserved = given.mixed.w == 1.0;
  let density = select(energyMomentum(given.flow.w, given.flow.xyz, p).density, given.flow, conserved);
  var c = Cell(select(given.flow, vec4f(0.0, 0.0, 0.0, density.w), conserved), vec4f(0.0), vec4f(0.0), vec2f(0.0));
  let baryons = select(0.0, given.diagonal.w * select(sqrt(1.0 + dot(given.flow.xyz, given.flow.xyz)), 1.0, conserved), BARYONS);
  let jacobian = select(1.0, clock.time, MILNE);
  var safeguards = 0u;
  var round = 0;
  loop {
    let eq = equilibriumWith(max(c.flow.w, medium.vacuumEnergy), baryons, velocityOf(c));
    let next = recover(density, jacobian * baryons, jacobian, Sym(p.d - eq.pressure, select(vec3f(0.0), p.o, OFF_DIAGONALS)), c, AT_START_OF_RUN);
    c = next.cell;
    safeguards = next.safeguards;
    // A cell at rest needs no second round.
    continuing { round++; break if round == 6 || all(density.xyz == vec3f(0.0)); }
  }
  let wrongTrace = VISCOUS && !MASSIVE && abs(total(p.d) - 1.0) > 1e-3;
  if (((safeguards & (SLOWED | BOUNDED)) != 0u || wrongTrace) && !isVacuum(c)) { countAddedEnergy(totalEnergyOf(c)); }
  c.kept.y = select(c.kept.y, 0.0, isVacuum(c));
  storeNext(texelOf(index), c);
}
