// #include jobs
// The draws that share a pool of hadrons, and the lists of work that their kernels make for each other.

// One draw of `volume` samples, from a surface of `restEnergy` that was found on cells of `spacing`. Its counts begin at
// `talliesAt`, and its cells at `headsAt`. `firstVolume` is 0, but in the draws that share the first sample with so many others.
struct Job {
  spacing: vec3f,
  volume: f32,
  stream: vec2u,
  restEnergy: f32,
  longestStep: f32,
  stepPerTime: f32,
  talliesAt: u32,
  headsAt: u32,
  heads: u32,
  gases: u32,
  cascadeEnd: f32,
  pions: f32,
  qStep: f32,
  firstVolume: f32,
}
@group(0) @binding(20) var<uniform> jobs: array<Job, JOBS>;

// The lengths of the lists, then each draw's counts, then the heads of the cells. From `room.spoiledAt` on there is a
// bit for each place of the pool. All start at 0.
@group(0) @binding(17) var<storage, read_write> counters: array<atomic<u32>>;
// The lists themselves, each from a multiple of the pool's capacity on.
@group(0) @binding(18) var<storage, read_write> lists: array<u32>;
// `count` is the length of the list that this dispatch goes through, and the `groups` are its arguments.
struct Room { count: u32, groups: u32, groupsY: u32, groupsZ: u32, capacity: u32, tickets: u32, spoiledAt: u32 }
@group(0) @binding(6) var<uniform> room: Room;

fn listAt(region: u32) -> u32 { return region * room.capacity; }

// A new place in a list. It may lie beyond the room, which `openList` notices.
fn append(list: u32) -> u32 { return atomicAdd(&counters[list], 1u); }

fn overflow(job: u32) { atomicStore(&counters[jobs[job].talliesAt + 2u * TALLY_OVERFLOW], 1u); }

// The record of a resonance is spoiled once a daughter has collided. Several may do so at once.
fn markSpoiled(place: u32) { atomicOr(&counters[room.spoiledAt + (place >> 5u)], 1u << (place & 31u)); }
fn isSpoiled(place: u32) -> bool { return ((atomicLoad(&counters[room.spoiledAt + (place >> 5u)]) >> (place & 31u)) & 1u) != 0u; }
