// #include boost
// #include task
// The hadrons of several draws share one pool, in no order. Nothing depends on a hadron's place in it.

// A hadron as it left its last point of interaction, (time, x, y, z or eta). Its momentum is in the frame of that point.
// `key` names its random numbers; the second half is that of its family, which descends from one thermal hadron.
// `width` is its Gamma in the cascade. `parent` is 1 + the species that it came from, and `origin` 1 + the place of
// that one's record, where it is watched. `weak` says that it descends from a weak decay.
struct Hadron { momentum: vec3f, mass: f32, position: vec4f, key: vec2u, label: u32, width: f32, parent: u32, origin: u32, weak: u32 }
@group(0) @binding(16) var<storage, read_write> pool: array<Hadron>;

// A label holds the species, the draw, and one of the fates in src/hadrons/sampling/pool.ts.
fn labelOf(kind: u32, job: u32, fate: u32) -> u32 { return kind | (job << 16u) | (fate << 24u); }
fn kindOf(label: u32) -> u32 { return label & 0xffffu; }
fn jobOf(label: u32) -> u32 { return (label >> 16u) & 0xffu; }
fn fateOf(label: u32) -> u32 { return label >> 24u; }
fn withFate(label: u32, fate: u32) -> u32 { return (label & 0xffffffu) | (fate << 24u); }

// One draw of `volume` samples, from a surface of `restEnergy` that was found on cells of `spacing`. Its counts begin at
// `talliesAt`, and its cells at `headsAt`.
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
}
@group(0) @binding(20) var<uniform> jobs: array<Job, 16>;

// The lengths of the lists, then each draw's counts, then the heads of the cells. All start at 0.
@group(0) @binding(17) var<storage, read_write> counters: array<atomic<u32>>;
// The lists themselves, each from a multiple of the pool's capacity on.
@group(0) @binding(18) var<storage, read_write> lists: array<u32>;
// `count` is the length of the list that this dispatch goes through, and the `groups` are its arguments.
struct Room { count: u32, groups: u32, groupsY: u32, groupsZ: u32, capacity: u32, tickets: u32 }
@group(0) @binding(6) var<uniform> room: Room;

fn listAt(region: u32) -> u32 { return region * room.capacity; }

// A new place in a list. Beside its length stands the number of workgroups that it needs. A draw that finds no room
// says so, and is done again.
fn append(list: u32, capacity: u32, job: u32) -> u32 {
  let n = atomicAdd(&counters[2u * list], 1u);
  if (n >= capacity) {
    atomicStore(&counters[jobs[job].talliesAt + 2u * TALLY_OVERFLOW], 1u);
  } else if (n % 64u == 0u) {
    atomicAdd(&counters[2u * list + 1u], 1u);
  }
  return n;
}

fn addToPool(h: Hadron) -> u32 {
  let n = append(LIST_POOL, room.capacity, jobOf(h.label));
  if (n < room.capacity) { pool[n] = h; }
  return n;
}

// The hadrons that are to decay go into one of two lists in turn.
fn markUnstable(place: u32, job: u32, generation: u32) {
  let n = append(LIST_UNSTABLE, room.capacity, job);
  if (n < room.capacity) { lists[listAt(REGION_UNSTABLE + generation % 2u) + n] = place; }
}

// Counts are integers, which add to the same bits in any order. These have 64 bits, in units of 1 / WIDE_SCALE.
fn tally(talliesAt: u32, place: u32, value: f32) {
  let at = talliesAt + 2u * place;
  let scaled = round(value * WIDE_SCALE);
  let high = floor(abs(scaled) / 4294967296.0);
  let amount = u32(abs(scaled) - high * 4294967296.0);
  if (scaled == 0.0) { return; }
  let low = select(amount, 0u - amount, scaled < 0.0);
  let carry = u32(atomicAdd(&counters[at], low) > ~low);
  let upper = carry + select(u32(high), ~u32(high) + u32(amount == 0u), scaled < 0.0);
  if (upper != 0u) { atomicAdd(&counters[at + 1u], upper); }
}

fn tallyFour(talliesAt: u32, place: u32, p: vec4f) {
  tally(talliesAt, place, p.x);
  tally(talliesAt, place + 1u, p.y);
  tally(talliesAt, place + 2u, p.z);
  tally(talliesAt, place + 3u, p.w);
}

fn labMomentum(h: Hadron) -> vec4f { return boostedAlongZ(onShell(h.momentum, h.mass), select(0.0, h.position.w, MILNE)); }

// The hadron once it has flown by `s` times its four-momentum. In Milne coordinates tau p_z stays the same.
fn flown(given: Hadron, s: f32) -> Hadron {
  var h = given;
  let p = onShell(h.momentum, h.mass);
  h.position += s * p;
  if (!MILNE) { return h; }
  let tau = given.position.x;
  let leading = p.x + abs(p.w);
  let ahead = tau + s * leading;
  let behind = tau + s * (h.mass * h.mass + dot(p.yz, p.yz)) / leading;
  h.position.x = sqrt(ahead) * sqrt(behind);
  h.position.w = given.position.w + sign(p.w) * 0.5 * log(ahead / behind);
  h.momentum.z *= tau / h.position.x;
  return h;
}

fn flownTo(h: Hadron, time: f32) -> Hadron {
  let start = h.position.x;
  let energy = onShell(h.momentum, h.mass).x;
  if (!MILNE) { return flown(h, (time - start) / energy); }
  let later = onShell(h.momentum * vec3f(1.0, 1.0, start / time), h.mass).x;
  return flown(h, (time - start) * (time + start) / (time * later + start * energy));
}

// Gamma dt M / E
fn decayChance(h: Hadron, interval: f32) -> f32 { return h.width * interval * h.mass / (HBARC * onShell(h.momentum, h.mass).x); }
