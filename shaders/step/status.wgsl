// #include clock
// What the rounds of one submission report of an event. The host sets it before each submission.
struct Status {
  completed: u32,
  halted: u32,
  lastHot: atomic<u32>,
  touchedBoundary: atomic<u32>,
  nonFinite: atomic<u32>,
  firstNonFinite: atomic<u32>,
  limited: atomic<u32>,
  limitedHot: atomic<u32>,
  floored: atomic<u32>,
  beyondTable: atomic<u32>,
  beyondTableHot: atomic<u32>,
  addedLow: atomic<u32>,
  addedHigh: atomic<u32>,
  overdriven: atomic<u32>,
  excessLow: atomic<u32>,
  excessHigh: atomic<u32>,
  // Its tiles that are active, and the next free place for them in the list.
  activeCount: atomic<u32>,
  listEnd: atomic<u32>,
  // Its part of the surface buffer, and how many elements that holds.
  surfaceFirst: u32,
  surfaceCapacity: u32,
  held: u32,
  // The cubes that the last step's surface crosses, and how many of them are built, with the `building` of this round.
  crossings: atomic<u32>,
  built: atomic<u32>,
  building: u32,
  firstCube: u32,
  // The cells between which the first state is hot, as 65535 - least and 1 + greatest.
  hotBelowX: atomic<u32>,
  hotBelowY: atomic<u32>,
  hotBelowZ: atomic<u32>,
  hotAboveX: atomic<u32>,
  hotAboveY: atomic<u32>,
  hotAboveZ: atomic<u32>,
  centreX: f32,
  centreY: f32,
}
@group(0) @binding(13) var<storage, read_write> status: array<Status>;

// Only tiles of TILE consecutive cells that are near matter are listed, each `withSlot`. Each event's begin on a
// new workgroup, and the gaps hold NO_ITEM, whose cells lie beyond every grid.
@group(0) @binding(14) var<storage, read> activeTiles: array<u32>;

// These enter the event that an invocation is for.
fn activeTile(invocation: u32) -> u32 {
  let entry = activeTiles[task.first + invocation];
  enter(slotIn(entry));
  return itemIn(entry);
}

// The slot is the workgroup's, so that a card keeps its grid in scalar registers. A software adapter would load the
// grid for each lane, unless it knows that the event is ALONE.
fn activeCell(group: u32, lane: u32) -> u32 {
  let first = task.first + group * (64u / TILE);
  enter(select(slotIn(activeTiles[first]), 0u, ALONE));
  return itemIn(activeTiles[first + lane / TILE]) * TILE + lane % TILE;
}

// `hot` has a bit for each cell above freeze-out: the low half now, the high half a step ago. `crossed` has one for each
// cube of the surface. `marks` says whether it has held matter, and whether it is active.
struct Tile { hot: u32, crossed: u32, marks: atomic<u32> }
const OCCUPIED = 1u;
const ACTIVE = 2u;
@group(0) @binding(15) var<storage, read_write> tiles: array<Tile>;

// A sector has SECTOR_TILES tiles. Every 64th sector also counts the crossings of the 64 that begin with it.
struct Sector { activeCount: atomic<u32>, crossings: atomic<u32>, blockCrossings: atomic<u32> }
@group(0) @binding(19) var<storage, read_write> sectors: array<Sector>;

fn tileCount() -> u32 { return (grid.count + TILE - 1u) / TILE; }
fn sectorCount() -> u32 { return (tileCount() + SECTOR_TILES - 1u) / SECTOR_TILES; }
fn tilePlace(tile: u32) -> u32 { return grid.first / TILE + tile; }
fn sectorPlace(sector: u32) -> u32 { return grid.first / TILE / SECTOR_TILES + sector; }

// These sums are integers of 64 bits, (low, high), which do not depend on the order of the cells.
fn quantaOf(energy: f32) -> vec2u {
  let words = min(energy / (ENERGY_QUANTUM * 4294967296.0), 1e6);
  return vec2u(u32(fract(words) * 4294967040.0), u32(words));
}

fn countAddedEnergy(energy: f32) {
  let quanta = quantaOf(energy);
  let carry = u32(atomicAdd(&status[slot].addedLow, quanta.x) > 0xffffffffu - quanta.x);
  atomicAdd(&status[slot].addedHigh, quanta.y + carry);
}

// A step reaches three cells: one in its first stage, and two in its second.
const REACH = 3;

fn activate(tile: u32) {
  if ((atomicOr(&tiles[tilePlace(tile)].marks, ACTIVE) & ACTIVE) != 0u) { return; }
  atomicAdd(&sectors[sectorPlace(tile / SECTOR_TILES)].activeCount, 1u);
  atomicAdd(&status[slot].activeCount, 1u);
}

// The first time that matter enters a tile, all within its reach become active.
fn occupy(tile: u32) {
  if ((atomicOr(&tiles[tilePlace(tile)].marks, OCCUPIED) & OCCUPIED) != 0u) { return; }
  let reach = select(min(vec3i(REACH), grid.cells - 1), vec3i(0), ordered(SLEEPLESS));
  for (var z = -reach.z; z <= reach.z; z++) {
    for (var y = -reach.y; y <= reach.y; y++) {
      let start = i32(tile * TILE) + (z * grid.cells.y + y) * grid.cells.x;
      let end = min(start + i32(TILE) + REACH, i32(grid.count));
      for (var n = max(start - REACH, 0) / i32(TILE); n * i32(TILE) < end; n++) { activate(u32(n)); }
    }
  }
}
