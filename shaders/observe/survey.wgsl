// #include cube
// #include medium
// #include status
// Finds where there is matter, and the cubes that the freeze-out surface crosses.

// A bit for each cell of a tile that is hot, and for each that is matter. `least` and `greatest` bound the hot ones.
struct Contents { hot: u32, matter: u32, hotAtBoundary: bool, least: vec3i, greatest: vec3i }

fn contentsOf(tile: u32) -> Contents {
  var found = Contents(0u, 0u, false, vec3i(65535), vec3i(-1));
  for (var n = 0u; n < TILE && tile * TILE + n < grid.count; n++) {
    let cell = cellOf(tile * TILE + n);
    let energy = stateEnergy(texelOf(tile * TILE + n));
    let hot = energy > medium.freezeoutEnergy;
    found.hot |= u32(hot) << n;
    found.matter |= u32(!(energy <= medium.vacuumEnergy)) << n;
    found.hotAtBoundary |= hot && any(outward(cell) != vec3f(0.0));
    found.least = select(found.least, min(found.least, cell), hot);
    found.greatest = select(found.greatest, max(found.greatest, cell), hot);
  }
  return found;
}

fn markCrossed(tile: u32, crossed: u32) {
  tiles[tilePlace(tile)].crossed = crossed;
  if (crossed == 0u) { return; }
  atomicAdd(&sectors[sectorPlace(tile / SECTOR_TILES)].crossings, countOneBits(crossed));
  atomicAdd(&sectors[sectorPlace((tile / SECTOR_TILES) & ~63u)].blockCrossings, countOneBits(crossed));
  atomicAdd(&status[slot].crossings, countOneBits(crossed));
}

// Notes a first state. Its corona, the matter that is not hot, is a surface of constant time.
@compute @workgroup_size(64)
fn surveyStart(@builtin(global_invocation_id) id: vec3u) {
  let tile = activeTile(id.x);
  if (tile == NO_ITEM) { return; }
  let found = contentsOf(tile);
  tiles[tilePlace(tile)].hot = found.hot;
  if (found.matter != 0u || ordered(SLEEPLESS)) { occupy(tile); }
  markCrossed(tile, select(0u, found.matter & ~found.hot, ordered(CORONA)));
  if (found.hot == 0u) { return; }
  atomicMax(&status[slot].hotBelowX, u32(65535 - found.least.x));
  atomicMax(&status[slot].hotBelowY, u32(65535 - found.least.y));
  atomicMax(&status[slot].hotBelowZ, u32(65535 - found.least.z));
  atomicMax(&status[slot].hotAboveX, u32(1 + found.greatest.x));
  atomicMax(&status[slot].hotAboveY, u32(1 + found.greatest.y));
  atomicMax(&status[slot].hotAboveZ, u32(1 + found.greatest.z));
}

// Notes what a step has left in each tile, and clears the counts of the step before.
@compute @workgroup_size(64)
fn survey(@builtin(global_invocation_id) id: vec3u) {
  let tile = activeTile(id.x);
  if (tile == NO_ITEM) { return; }
  let found = contentsOf(tile);
  tiles[tilePlace(tile)].hot = (tiles[tilePlace(tile)].hot << TILE) | found.hot;
  if (found.matter != 0u) { occupy(tile); }
  if (found.hot != 0u) { atomicStore(&status[slot].lastHot, clock.step); }
  if (found.hotAtBoundary) { atomicStore(&status[slot].touchedBoundary, 1u); }
  if (tiles[tilePlace(tile)].crossed == 0u) { return; }
  atomicStore(&sectors[sectorPlace(tile / SECTOR_TILES)].crossings, 0u);
  atomicStore(&sectors[sectorPlace((tile / SECTOR_TILES) & ~63u)].blockCrossings, 0u);
  atomicStore(&status[slot].crossings, 0u);
  atomicStore(&status[slot].built, 0u);
}

fn hotCells(tile: u32) -> u32 { return tiles[tilePlace(min(tile, tileCount() - 1u))].hot; }

// For the 16 edges along x from cell `first` on: whether any of their ends is hot, before or after; and whether any is cold.
fn edgesFrom(first: u32) -> vec2u {
  let words = vec2u(hotCells(first / TILE), hotCells(first / TILE + 1u));
  let now = ((words.x & 0xffffu) | (words.y << TILE)) >> (first % TILE);
  let before = ((words.x >> TILE) | (words.y & 0xffff0000u)) >> (first % TILE);
  let ends = vec2u(now | before, ~(now & before));
  return ends | (ends >> vec2u(u32(HAS_X)));
}

fn isCrossed(cell: vec3i) -> bool {
  let e = energies(cell);
  let threshold = vec4f(medium.freezeoutEnergy);
  return any(max(max(e[0], e[1]), max(e[2], e[3])) > threshold) && any(min(min(e[0], e[1]), min(e[2], e[3])) <= threshold);
}

// Marks the cubes with hot and cold corners. The bits do not wrap around, so a periodic grid asks every cube itself.
@compute @workgroup_size(64)
fn flag(@builtin(global_invocation_id) id: vec3u) {
  let tile = activeTile(id.x);
  if (tile == NO_ITEM) { return; }
  let first = tile * TILE;
  let alongY = u32(HAS_Y) * u32(grid.cells.x);
  let alongZ = u32(HAS_Z) * u32(grid.cells.x * grid.cells.y);
  let corners = edgesFrom(first) | edgesFrom(first + alongY) | edgesFrom(first + alongZ) | edgesFrom(first + alongY + alongZ);
  var crossed = 0u;
  for (var mixed = select(corners.x & corners.y, ~0u, PERIODIC) & 0xffffu; mixed != 0u; mixed &= mixed - 1u) {
    let index = first + firstTrailingBit(mixed);
    let cell = cellOf(min(index, grid.count - 1u));
    if (index >= grid.count || any(outward(cell) > vec3f(0.0)) || (PERIODIC && !isCrossed(cell))) { continue; }
    crossed |= 1u << firstTrailingBit(mixed);
  }
  markCrossed(tile, crossed);
}
