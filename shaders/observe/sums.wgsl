// #include cell
// #include medium
// #include status
// The sums of the history: first over each tile, then over each sector, always in the same order. The host adds the
// sectors in float64.

// The vec4 of each tile; and those of its shape, which then take their place.
const TILE_SUMS = 6u;
const SHAPE_SUMS = 3u;
// A texture, because no binding's size limits that.
// It has a texel for each TILE of the cells'.
@group(0) @binding(16) var nextTileSums: texture_storage_2d_array<rgba32float, write>;
@group(0) @binding(18) var tileSums: texture_storage_2d_array<rgba32float, read>;
// Both kinds for each sector, in each of an event's RECORDS.
@group(0) @binding(17) var<storage, read_write> sums: array<vec4f>;

fn texelOfTile(tile: u32) -> vec2i { return texelOf(tile * TILE) >> vec2u(firstTrailingBit(TILE), 0u); }
fn putTileSum(tile: u32, part: u32, values: vec4f) { textureStore(nextTileSums, texelOfTile(tile), part, values); }

fn sumPlace(sector: u32, part: u32) -> u32 {
  return (TILE_SUMS + SHAPE_SUMS) * (RECORDS * sectorPlace(0u) + (clock.orders >> RECORD_SHIFT) * sectorCount() + sector) + part;
}

// Mid-rapidity is the middle plane, or the middle two.
fn middleCells() -> vec2u { return vec2u(vec2i((grid.cells.z - 1) >> 1u, (grid.cells.z >> 1u) + 1) * grid.cells.x * grid.cells.y); }

// From (T^{tau tau}, T^{tau z}). A boost-invariant fluid is counted in its own frames. The clamp only keeps e^eta finite.
fn labEnergyOf(cell: vec3i, t: vec2f) -> f32 {
  if (!(MILNE && HAS_Z)) { return t.x; }
  let up = exp(clamp(positionOf(vec3f(cell)).z, -30.0, 30.0));
  return 0.5 * ((t.x + t.y) * up + (t.x - t.y) / up);
}

// A sector's vec4, by name. The host reads them through this struct.
struct SectorSums {
  // Over the grid: T^{tau i}, T^{tau tau}, T^zz, the outflow of energy, s u^tau, and the largest E.
  momentum: vec3f, energy: f32,
  work: f32, outflow: f32, entropy: f32, peakEnergy: f32,
  // At mid-rapidity: E (x, y), E, T^{tau tau}, T^xx - T^yy and T^xx + T^yy.
  centre: vec2f, weight: f32, transverse: f32,
  difference: f32, both: f32,
  // Over the grid: the energy below freeze-out, and tau n gamma.
  coldEnergy: f32, baryons: f32,
  // At mid-rapidity: E times P_L / P_T, |off-diagonals| / mean P, and Pi / P_eq.
  plOverPt: f32, offDiagonal: f32, bulk: f32,
  // Over the grid. The hot matter is that above freeze-out.
  baryonOutflow: f32,
  labEnergy: f32, hotEnergy: f32, hotBaryons: f32, hotWork: f32,
  // From `shapeOfTiles`.
  shape: array<vec4f, SHAPE_SUMS>,
}

fn putTileSums(tile: u32, s: SectorSums) {
  putTileSum(tile, 0u, vec4f(s.momentum, s.energy));
  putTileSum(tile, 1u, vec4f(s.work, s.outflow, s.entropy, s.peakEnergy));
  putTileSum(tile, 2u, vec4f(s.centre, s.weight, s.transverse));
  putTileSum(tile, 3u, vec4f(s.difference, s.both, s.coldEnergy, s.baryons));
  putTileSum(tile, 4u, vec4f(s.plOverPt, s.offDiagonal, s.bulk, s.baryonOutflow));
  putTileSum(tile, 5u, vec4f(s.labEnergy, s.hotEnergy, s.hotBaryons, s.hotWork));
}

@compute @workgroup_size(64)
fn sumTiles(@builtin(global_invocation_id) id: vec3u) {
  let tile = activeTile(id.x);
  if (tile == NO_ITEM || !ordered(OBSERVED)) { return; }
  let middle = middleCells();
  var s = SectorSums();
  for (var index = tile * TILE; index < min((tile + 1u) * TILE, grid.count); index++) {
    let cell = cellOf(index);
    let c = loadState(texelOf(index));
    // Written so that a NaN reaches the host.
    let energy = select(SUM_UNIT * energyOf(c), 0.0, energyOf(c) <= medium.vacuumEnergy);
    let p = pressureOf(c);
    let t = energyMomentum(energy, velocityOf(c), p);
    let entropy = energy * (1.0 + equilibriumPressureOf(c)) / effectiveTemperature(energyOf(c), nuOf(c));
    let totalEnergy = select(0.0, SUM_UNIT * totalEnergyOf(c), energy > 0.0);
    let leaving = outward(cell) / cellSize(clock.time + clock.interval);
    let hot = f32(energyOf(c) > medium.freezeoutEnergy);
    let inLab = labEnergyOf(cell, vec2f(totalEnergy, t.density.z));
    s.momentum += t.density.xyz;
    s.energy += totalEnergy;
    s.work += t.stress.d.z;
    s.outflow += dot(t.density.xyz, leaving);
    s.entropy += entropy * t.gamma;
    s.peakEnergy = max(s.peakEnergy, energyOf(c));
    s.coldEnergy += (1.0 - hot) * totalEnergy;
    s.labEnergy += inLab;
    s.hotEnergy += hot * inLab;
    s.hotWork += hot * t.stress.d.z;
    if (BARYONS) {
      s.baryons += SUM_UNIT * baryonNumberOf(c);
      s.hotBaryons += hot * SUM_UNIT * baryonNumberOf(c);
      s.baryonOutflow += SUM_UNIT * baryonDensityOf(c) * dot(velocityOf(c), leaving);
    }
    if (index < middle.x || index >= middle.y) { continue; }
    s.centre += energy * positionOf(vec3f(cell)).xy;
    s.weight += energy;
    s.transverse += t.density.w;
    s.difference += t.stress.d.x - t.stress.d.y;
    s.both += t.stress.d.x + t.stress.d.y;
    // The mean field can leave a total pressure near 0, where a ratio means nothing.
    let scales = max(vec3f(0.5 * (p.d.x + p.d.y), total(p.d) / 3.0, equilibriumPressureOf(c)), vec3f(0.01));
    let means = energy * vec3f(p.d.z, length(p.o), total(deviationOf(c).d) / 3.0) / scales;
    s.plOverPt += means.x;
    s.offDiagonal += means.y;
    s.bulk += means.z;
  }
  putTileSums(tile, s);
}

// Adds one of the tiles' vec4 over a sector. Its fourth number is a maximum where `withPeak`.
fn fold(sector: u32, part: u32, withPeak: bool) -> vec4f {
  var all = vec4f(0.0);
  if (atomicLoad(&sectors[sectorPlace(sector)].activeCount) == 0u) { return all; }
  for (var tile = SECTOR_TILES * sector; tile < min(SECTOR_TILES * (sector + 1u), tileCount()); tile++) {
    let own = select(vec4f(0.0), textureLoad(tileSums, texelOfTile(tile), part), (atomicLoad(&tiles[tilePlace(tile)].marks) & ACTIVE) != 0u);
    all = vec4f(all.xyz + own.xyz, select(all.w + own.w, max(all.w, own.w), withPeak));
  }
  return all;
}

@compute @workgroup_size(64)
fn sumSectors(@builtin(global_invocation_id) id: vec3u) {
  enter(id.y);
  let part = id.x % TILE_SUMS;
  if (ordered(OBSERVED) && id.x / TILE_SUMS < sectorCount()) { sums[sumPlace(id.x / TILE_SUMS, part)] = fold(id.x / TILE_SUMS, part, part == 1u); }
}

// The centre of energy at mid-rapidity.
@compute @workgroup_size(64)
fn findCentre(@builtin(global_invocation_id) id: vec3u) {
  enter(id.x);
  if (id.x >= task.slots || !ordered(OBSERVED)) { return; }
  let middle = (middleCells() + vec2u(0u, SECTOR_TILES * TILE - 1u)) >> vec2u(firstTrailingBit(SECTOR_TILES * TILE));
  var weights = vec4f(0.0);
  for (var sector = middle.x; sector < middle.y; sector++) { weights += sums[sumPlace(sector, 2u)]; }
  status[slot].centreX = weights.x / max(weights.z, 1e-30);
  status[slot].centreY = weights.y / max(weights.z, 1e-30);
}

// E (Re z^n, Im z^n, |z|^n) for n = 2, 3, 4, with z = x + i y about the centre.
@compute @workgroup_size(64)
fn shapeOfTiles(@builtin(global_invocation_id) id: vec3u) {
  let tile = activeTile(id.x);
  if (tile == NO_ITEM || !ordered(OBSERVED)) { return; }
  let origin = vec2f(status[slot].centreX, status[slot].centreY);
  let middle = middleCells();
  var moments = mat3x3f();
  for (var index = max(tile * TILE, middle.x); index < min((tile + 1u) * TILE, middle.y); index++) {
    let energy = stateEnergy(texelOf(index));
    let z = positionOf(vec3f(cellOf(index))).xy - origin;
    let timesZ = mat3x3f(vec3f(z, 0.0), vec3f(-z.y, z.x, 0.0), vec3f(0.0, 0.0, length(z)));
    let second = timesZ * vec3f(z, length(z)) * select(0.0, SUM_UNIT * energy, energy > medium.vacuumEnergy);
    let third = timesZ * second;
    moments += mat3x3f(second, third, timesZ * third);
  }
  putTileSum(tile, 0u, vec4f(moments[0], 0.0));
  putTileSum(tile, 1u, vec4f(moments[1], 0.0));
  putTileSum(tile, 2u, vec4f(moments[2], 0.0));
}

@compute @workgroup_size(64)
fn shapeOfSectors(@builtin(global_invocation_id) id: vec3u) {
  enter(id.y);
  let part = id.x % SHAPE_SUMS;
  if (ordered(OBSERVED) && id.x / SHAPE_SUMS < sectorCount()) { sums[sumPlace(id.x / SHAPE_SUMS, TILE_SUMS + part)] = fold(id.x / SHAPE_SUMS, part, false); }
}
