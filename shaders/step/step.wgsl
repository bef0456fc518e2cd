// #include recovery
// #include source
// #include status
// The midpoint rule: half a step with the rates of the start, then the whole step with the rates of that midpoint.

// What the sources add to tau (T^{tau i}, T^{tau tau}) over this step, at an even rate.
@group(0) @binding(18) var gain: texture_2d<f32>;
// And to tau n gamma, in x.
@group(0) @binding(21) var baryonGain: texture_2d<f32>;

// `floorEnergy` is the tau T^{tau tau} that the floor changed; `inflow` says whether any energy came or went.
// `excess` is the tau |T^{tau i}| by which a source left the cell with more momentum than it can have.
struct Advanced { cell: Cell, safeguards: u32, floorEnergy: f32, inflow: bool, excess: f32 }

// `base` advanced by `interval` with the rates of `centre`, which is the state at `time`.
fn advance(cell: vec3i, base: Cell, centre: Cell, t: Transport, time: f32, interval: f32, how: Recovery) -> Advanced {
  let here = energyMomentumOf(centre);
  let expansion = select(0.0, 1.0 / time, MILNE);

  // d_tau (tau T^{tau mu}) / tau = -d_i T^{i mu} - (0, 0, T^{tau z}, T^{zz}) / tau
  let rate = -t.divergence - expansion * vec4f(0.0, 0.0, here.density.z, here.stress.d.z);
  let start = vec4f(energyMomentumOf(base).density.xyz, totalEnergyOf(base));
  let end = clock.time + interval;
  let jacobian = select(1.0, end, MILNE);
  var density = start + select(interval * rate, interval / end * (time * rate - start), MILNE);
  // d_tau (tau n gamma) = -tau d_i (n u^i)
  var number = baryonNumberOf(base) - interval * select(1.0, time, MILNE) * t.baryons.x;

  var stress = StressStep();
  if (VISCOUS) {
    let densityRate = rate - expansion * here.density;
    stress = stepStress(deviationOf(base), centre, t, densityRate, expansion, interval);
  }

  var gains = false;
  if (SOURCES && ordered(GAINS)) {
    let gained = textureLoad(gain, texel(cell), 0) * (interval / (clock.interval * jacobian));
    gains = any(gained != vec4f(0.0));
    // What is deposited is in equilibrium, so it dilutes pi / E.
    let before = max(density.w, medium.vacuumEnergy);
    stress.deviation = times(before / (before + max(gained.w, 0.0)), stress.deviation);
    density += gained;
    if (BARYONS) { number += textureLoad(baryonGain, texel(cell), 0).x * (interval / clock.interval); }
  }

  let next = recover(density, number, jacobian, stress.deviation, centre, how);
  let safeguards = next.safeguards | select(0u, BOUNDED, stress.singular);
  let floorEnergy = abs(totalEnergyOf(next.cell) - density.w) * jacobian;
  let excess = select(0.0, length(density.xyz) - medium.greatestMomentum * density.w, gains) * jacobian;
  return Advanced(next.cell, safeguards, floorEnergy, gains || t.divergence.w != 0.0, excess);
}

@compute @workgroup_size(64)
fn predict(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = activeCell(group.x, lane);
  if (index >= grid.count) { return; }
  let cell = cellOf(index);
  let base = loadState(texel(cell));
  let midpoint = advance(cell, base, base, transport(cell, base, clock.time, OWN_FACES), clock.time, 0.5 * clock.interval, AT_MIDPOINT);
  storeNext(texel(cell), withSafeguards(midpoint.cell, midpoint.safeguards));
}

fn countExcess(excess: f32) {
  let quanta = quantaOf(excess);
  let carry = u32(atomicAdd(&status[slot].excessLow, quanta.x) > 0xffffffffu - quanta.x);
  atomicAdd(&status[slot].excessHigh, quanta.y + carry);
  atomicAdd(&status[slot].overdriven, 1u);
}

fn countSafeguards(index: u32, base: Cell, next: Advanced, safeguards: u32) {
  atomicAdd(&status[slot].limited, 1u);
  if (max(energyOf(base), energyOf(next.cell)) > medium.hotEnergy) { atomicAdd(&status[slot].limitedHot, 1u); }
  if ((safeguards & NON_FINITE) != 0u) {
    atomicAdd(&status[slot].nonFinite, 1u);
    atomicMin(&status[slot].firstNonFinite, index);
  } else if ((safeguards & FLOORED) != 0u) {
    atomicAdd(&status[slot].floored, 1u);
    countAddedEnergy(next.floorEnergy);
  }
}

@compute @workgroup_size(64)
fn correct(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = activeCell(group.x, lane);
  if (index >= grid.count) { return; }
  let cell = cellOf(index);
  let midpoint = loadState(texel(cell));
  let time = clock.time + 0.5 * clock.interval;
  // The start is loaded after the neighbours, so that it holds no registers meanwhile.
  let t = transport(cell, midpoint, time, SHARED_FACES);
  let base = loadBase(texel(cell));
  let next = advance(cell, base, midpoint, t, time, clock.interval, AT_END_OF_STEP);
  storeNext(texel(cell), next.cell);

  let safeguards = next.safeguards | safeguardsOf(midpoint);
  let idle = isVacuum(base) && isVacuum(midpoint) && !next.inflow;
  // A software adapter pays for the atomics of a branch not taken, but not for those of a loop.
  for (var due = safeguards != 0u && !idle; due; due = false) { countSafeguards(index, base, next, safeguards); }
  if (SOURCES && next.excess > 0.0) { countExcess(next.excess); }
  if (BARYONS && isBeyondTable(energyOf(next.cell), nuOf(next.cell))) {
    atomicAdd(&status[slot].beyondTable, 1u);
    if (energyOf(next.cell) > medium.freezeoutEnergy) { atomicAdd(&status[slot].beyondTableHot, 1u); }
  }
}
