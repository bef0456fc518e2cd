// #include clock
// What a batch of steps reports. The host resets it before each batch.
struct Status {
  completed: atomic<u32>,
  halted: atomic<u32>,
  lastHot: atomic<u32>,
  touchedBoundary: atomic<u32>,
  nonFinite: atomic<u32>,
  firstNonFinite: atomic<u32>,
  limited: atomic<u32>,
  limitedHot: atomic<u32>,
  floored: atomic<u32>,
  addedLow: atomic<u32>,
  addedHigh: atomic<u32>,
  overdriven: atomic<u32>,
  excessLow: atomic<u32>,
  excessHigh: atomic<u32>,
  crossings: atomic<u32>,
  crossingsBefore: atomic<u32>,
  awake: atomic<u32>,
}
@group(0) @binding(13) var<storage, read_write> status: Status;

// Only runs of RUN consecutive cells that are near matter are listed; the rest of the list is out of range.
@group(0) @binding(14) var<storage, read> awakeRuns: array<u32>;

// A run whose cells lie beyond every grid.
const NO_RUN = 0x7ffffffu;

fn awakeRun(invocation: u32) -> u32 {
  let entry = clock.first + invocation;
  return select(NO_RUN, awakeRuns[entry], entry < clock.last);
}

fn awakeCell(invocation: u32) -> u32 { return awakeRun(invocation / RUN) * RUN + invocation % RUN; }

// Bits of a run: it has held matter, it has woken its neighbours, it is in the list.
const OCCUPIED = 1u;
const SPREAD = 2u;
const LISTED = 4u;
@group(0) @binding(15) var<storage, read_write> runs: array<atomic<u32>>;
