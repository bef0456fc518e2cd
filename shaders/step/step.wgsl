// #include recovery
// #include source
// #include status
// The midpoint rule of van Leer: half a step with first-order fluxes, then the whole step with the second-order rates
// of that midpoint.

struct Advanced { cell: Cell, safeguards: u32, added: f32, inflow: bool }

// `base` advanced by `interval` with the rates of `centre`, which is the state at `time`.
fn advance(cell: vec3i, base: Cell, centre: Cell, time: f32, interval: f32, corrector: bool) -> Advanced {
  let t = transport(cell, centre, time, corrector);
  let here = energyMomentum(centre.flow.w, centre.flow.xyz, pressureOf(centre));
  let expansion = select(0.0, 1.0 / time, MILNE);
  // d_tau (tau T^{tau mu}) / tau
  let rate = -t.divergence - expansion * vec4f(0.0, 0.0, here.density.z, here.stress.d.z);
  let start = vec4f(energyMomentum(base.flow.w, base.flow.xyz, pressureOf(base)).density.xyz, base.mixed.w);
  let end = clock.time + interval;
  let density = start + select(interval * rate, interval / end * (time * rate - start), MILNE);

  var stress = StressStep();
  if (VISCOUS) { stress = stepStress(deviationOf(base), centre, t, rate - expansion * here.density, expansion, interval); }
  let next = recover(density, stress.deviation, centre, corrector, 1.0);
  let added = abs(next.cell.mixed.w - density.w) * select(1.0, end, MILNE);
  return Advanced(next.cell, next.safeguards | (u32(stress.singular) * BOUNDED), added, t.divergence.w != 0.0);
}

@compute @workgroup_size(64)
fn predict(@builtin(global_invocation_id) id: vec3u) {
  let index = awakeCell(id.x);
  if (index >= grid.count) { return; }
  let cell = cellOf(index);
  let centre = loadState(texel(cell));
  var next = advance(cell, centre, centre, clock.time, 0.5 * clock.interval, false);
  // The midpoint needs no T^{tau tau}; its place carries the safeguards to `correct`, which counts them.
  next.cell.mixed.w = f32(next.safeguards);
  storeNext(texel(cell), next.cell);
}

fn count(index: u32, base: Cell, next: Advanced, safeguards: u32) {
  atomicAdd(&status.limited, 1u);
  if (max(base.flow.w, next.cell.flow.w) > medium.hotEnergy) { atomicAdd(&status.limitedHot, 1u); }
  if ((safeguards & NON_FINITE) != 0u) {
    atomicAdd(&status.nonFinite, 1u);
    atomicMin(&status.firstNonFinite, index);
  } else if ((safeguards & FLOORED) != 0u) {
    atomicAdd(&status.floored, 1u);
    // A 64-bit integer sum, which does not depend on the order of the cells.
    let words = min(next.added / (ENERGY_QUANTUM * 4294967296.0), 1e6);
    let low = u32(fract(words) * 4294967040.0);
    let carry = u32(atomicAdd(&status.addedLow, low) > 0xffffffffu - low);
    atomicAdd(&status.addedHigh, u32(words) + carry);
  }
}

@compute @workgroup_size(64)
fn correct(@builtin(global_invocation_id) id: vec3u) {
  let index = awakeCell(id.x);
  if (index >= grid.count) { return; }
  let cell = cellOf(index);
  let base = loadBase(texel(cell));
  let centre = loadState(texel(cell));
  let next = advance(cell, base, centre, clock.time + 0.5 * clock.interval, clock.interval, true);
  storeNext(texel(cell), next.cell);

  let safeguards = next.safeguards | u32(centre.mixed.w);
  let idle = isVacuum(base) && isVacuum(centre) && !next.inflow;
  if (safeguards != 0u && !idle) { count(index, base, next, safeguards); }
  if (isVacuum(base) && !isVacuum(next.cell)) { atomicOr(&runs[index / RUN], OCCUPIED); }
  if (next.cell.flow.w > medium.freezeoutEnergy) {
    atomicStore(&status.lastHot, clock.step);
    if (any(outward(cell) != vec3f(0.0))) { atomicStore(&status.touchedBoundary, 1u); }
  }
}
