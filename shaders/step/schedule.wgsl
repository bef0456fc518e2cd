// #include status
// Between two rounds: which events go on, which of their cells, and which cubes of the surface are built.

@group(0) @binding(16) var<storage, read_write> list: array<u32>;
// The arguments of indirect dispatches: over the cubes; then for each piece over its cells, and over its tiles.
@group(0) @binding(17) var<storage, read_write> dispatches: array<vec4u>;
// The cube's lowest cell, and the place of its element `withSlot`.
@group(0) @binding(20) var<storage, read_write> cubes: array<vec2u>;
@group(0) @binding(18) var<storage, read> gainingTiles: array<u32>;

// Activates the tiles that a source is about to fill.
@compute @workgroup_size(64)
fn stir(@builtin(global_invocation_id) id: vec3u) {
  enter(task.slot);
  if (task.first + id.x < task.last) { occupy(gainingTiles[task.first + id.x]); }
}

// Takes as many of the waiting cubes as the event's buffer, and the list of cubes, have room for.
fn takeCubes(firstCube: u32) {
  let s = &status[slot];
  let wanted = ordered(SEARCHED) && (*s).halted == 0u && atomicLoad(&(*s).nonFinite) == 0u;
  let room = min((*s).surfaceCapacity - (*s).held, CUBES_AT_ONCE - firstCube);
  let building = select(0u, min(atomicLoad(&(*s).crossings) - atomicLoad(&(*s).built), room), wanted);
  (*s).firstCube = firstCube;
  (*s).building = building;
  atomicAdd(&(*s).built, building);
  (*s).held += building;
}

// An event halts where it is cold, has failed, or has filled its buffer. Its state then waits for the host as it is.
fn closeStep() {
  let s = &status[slot];
  if (!ordered(STEPPED) || (*s).halted != 0u) { return; }
  (*s).completed = clock.step;
  let cold = ordered(STOPS_WHEN_COLD) && atomicLoad(&(*s).lastHot) != clock.step;
  (*s).halted = u32(cold || atomicLoad(&(*s).built) < atomicLoad(&(*s).crossings) || atomicLoad(&(*s).nonFinite) != 0u);
}

fn goesOn() -> bool { return ordered(GOES_ON) && status[slot].halted == 0u; }

// Closes a round, and sizes the dispatches that follow.
@compute @workgroup_size(1)
fn conclude() {
  var listed = 0u;
  var cubeCount = 0u;
  for (var n = 0u; n < task.slots; n++) {
    enter(n);
    takeCubes(cubeCount);
    cubeCount += status[n].building;
    closeStep();
    atomicStore(&status[n].listEnd, listed);
    if (goesOn()) { listed += select(atomicLoad(&status[n].activeCount), tileCount(), ordered(STARTED)); }
    for (; listed % (64u / TILE) != 0u; listed++) { list[listed] = withSlot(n, NO_ITEM); }
  }
  for (var n = listed; n % 64u != 0u; n++) { list[n] = NO_ITEM; }
  for (var n = cubeCount; n % 64u != 0u; n++) { cubes[n] = vec2u(0u, NO_ITEM); }
  dispatches[0] = vec4u((cubeCount + 63u) >> 6u, 1u, 1u, 0u);
  var left = (listed * TILE) >> 6u;
  for (var piece = 1u; piece < arrayLength(&dispatches); piece += 2u) {
    let groups = min(left, task.pieceGroups);
    dispatches[piece] = vec4u(groups, 1u, 1u, 0u);
    dispatches[piece + 1u] = vec4u((groups + TILE - 1u) / TILE, 1u, 1u, 0u);
    left -= groups;
  }
}

fn listTiles(sector: u32) {
  let all = min(tileCount() - SECTOR_TILES * sector, SECTOR_TILES);
  let count = select(atomicLoad(&sectors[sectorPlace(sector)].activeCount), all, ordered(STARTED));
  var place = atomicAdd(&status[slot].listEnd, count);
  let end = place + count;
  for (var tile = SECTOR_TILES * sector; place < end; tile++) {
    if (ordered(STARTED) || (atomicLoad(&tiles[tilePlace(tile)].marks) & ACTIVE) != 0u) {
      list[place] = withSlot(slot, tile);
      place++;
    }
  }
}

// Cubes are numbered in the order of their cells, so a surface has the same order however the work is shared.
fn listCubes(sector: u32) {
  var ordinal = 0u;
  for (var n = 0u; n < (sector & ~63u); n += 64u) { ordinal += atomicLoad(&sectors[sectorPlace(n)].blockCrossings); }
  for (var n = sector & ~63u; n < sector; n++) { ordinal += atomicLoad(&sectors[sectorPlace(n)].crossings); }
  let end = ordinal + atomicLoad(&sectors[sectorPlace(sector)].crossings);
  let building = status[slot].building;
  let skipped = atomicLoad(&status[slot].built) - building;
  let firstCube = status[slot].firstCube;
  let firstElement = status[slot].surfaceFirst + status[slot].held - building;
  for (var tile = SECTOR_TILES * sector; ordinal < end; tile++) {
    for (var left = tiles[tilePlace(tile)].crossed; left != 0u; left &= left - 1u) {
      let n = ordinal - skipped;
      if (n < building) { cubes[firstCube + n] = vec2u(tile * TILE + firstTrailingBit(left), withSlot(slot, firstElement + n)); }
      ordinal++;
    }
  }
}

// For each sector of each event.
@compute @workgroup_size(64)
fn listWork(@builtin(global_invocation_id) id: vec3u) {
  enter(id.y);
  if (id.x >= sectorCount()) { return; }
  if (goesOn()) { listTiles(id.x); }
  if (status[slot].building > 0u) { listCubes(id.x); }
}
