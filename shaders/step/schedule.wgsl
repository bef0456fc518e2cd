// #include grid
// #include status

@group(0) @binding(16) var<storage, read_write> list: array<u32>;
// The arguments of the indirect dispatches of each piece: over its cells, then over its runs.
@group(0) @binding(17) var<storage, read_write> dispatches: array<vec4u>;

// A step reaches four cells: two in each of its stages.
const REACH = 4;

@group(0) @binding(18) var<storage, read> gainingRuns: array<u32>;

// Marks the runs that a source is about to fill, for `wake` to find.
@compute @workgroup_size(64)
fn stir(@builtin(global_invocation_id) id: vec3u) {
  let entry = clock.first + id.x;
  if (entry < clock.last) { atomicOr(&runs[gainingRuns[entry]], OCCUPIED); }
}

// Lists the runs within reach of a run that matter has just entered.
@compute @workgroup_size(64)
fn wake(@builtin(global_invocation_id) id: vec3u) {
  let run = clock.first + id.x;
  if (run >= clock.last || (atomicLoad(&runs[run]) & (OCCUPIED | SPREAD)) != OCCUPIED) { return; }
  atomicOr(&runs[run], SPREAD);
  let reach = min(vec3i(REACH), grid.cells - 1);
  for (var z = -reach.z; z <= reach.z; z++) {
    for (var y = -reach.y; y <= reach.y; y++) {
      let start = i32(run * RUN) + (z * grid.cells.y + y) * grid.cells.x;
      let end = min(start + i32(RUN) + REACH, i32(grid.count));
      for (var n = max(start - REACH, 0) / i32(RUN); n * i32(RUN) < end; n++) {
        if ((atomicOr(&runs[n], LISTED) & LISTED) == 0u) { list[atomicAdd(&status.awake, 1u)] = u32(n); }
      }
    }
  }
}

// Closes a step. A halt empties the dispatches that follow, so the state waits for the host as it is.
@compute @workgroup_size(1)
fn conclude() {
  if (atomicLoad(&status.halted) != 0u) { return; }
  atomicStore(&status.completed, clock.step);
  let crossings = atomicLoad(&status.crossings);
  let overflow = crossings > clock.surfaceCapacity;
  if (!overflow) { atomicStore(&status.crossingsBefore, crossings); }
  let cold = clock.stopWhenCold != 0u && atomicLoad(&status.lastHot) != clock.step;
  let halted = overflow || cold || atomicLoad(&status.nonFinite) != 0u;
  atomicStore(&status.halted, u32(halted));
  var left = select((atomicLoad(&status.awake) * RUN + 63u) / 64u, 0u, halted);
  for (var piece = 0u; piece < arrayLength(&dispatches); piece += 2u) {
    let groups = min(left, clock.pieceGroups);
    dispatches[piece] = vec4u(groups, 1u, 1u, 0u);
    dispatches[piece + 1u] = vec4u((groups + RUN - 1u) / RUN, 1u, 1u, 0u);
    left -= groups;
  }
}
