// #include boost
// #include lists
// #include task
// The hadrons of several draws share one pool, in no order. Nothing depends on a hadron's place in it.

// A hadron as it left its last point of interaction, (time, x, y, z or eta). Its momentum is in the frame of that point.
// `key` names its random numbers; the second half is that of its family, which descends from one thermal hadron.
// `width` is its Gamma(M), once the cascade or its decay needs it. `parent` is 1 + the species that it came from, and `origin` 1 + the place of
// that one's record, where it is watched. `weak` says that it descends from a weak decay.
struct Hadron { momentum: vec3f, mass: f32, position: vec4f, key: vec2u, label: u32, width: f32, parent: u32, origin: u32, weak: u32 }

// The pool keeps a position in parts. A software adapter loads a vector whole and pays for each word, though most
// kernels need only the time.
struct Pooled { momentum: vec3f, mass: f32, time: f32, along: f32, across: vec2f, key: vec2u, label: u32, width: f32, parent: u32, origin: u32, weak: u32 }
@group(0) @binding(16) var<storage, read_write> pool: array<Pooled>;

fn hadronAt(place: u32) -> Hadron {
  let p = pool[place];
  return Hadron(p.momentum, p.mass, vec4f(p.time, p.across, p.along), p.key, p.label, p.width, p.parent, p.origin, p.weak);
}

fn put(place: u32, h: Hadron) {
  pool[place] = Pooled(h.momentum, h.mass, h.position.x, h.position.w, h.position.yz, h.key, h.label, h.width, h.parent, h.origin, h.weak);
}

// A label holds the species, the draw, and one of the fates in src/hadrons/sampling/pool.ts.
fn labelOf(kind: u32, job: u32, fate: u32) -> u32 { return kind | (job << 16u) | (fate << 24u); }
fn kindOf(label: u32) -> u32 { return label & 0xffffu; }
fn jobOf(label: u32) -> u32 { return (label >> 16u) & 0xffu; }
fn fateOf(label: u32) -> u32 { return label >> 24u; }

fn addToPool(h: Hadron) {
  let n = append(LIST_POOL);
  if (n < room.capacity) { put(n, h); }
}

// The hadrons that are to decay go into one of two lists in turn.
fn markUnstable(place: u32, generation: u32) {
  let n = append(LIST_UNSTABLE);
  if (n < room.capacity) { lists[listAt(REGION_UNSTABLE + generation % 2u) + n] = place; }
}

// Counts are integers, which add to the same bits in any order. These have 64 bits, in units of 1 / WIDE_SCALE.
fn tally(talliesAt: u32, place: u32, value: f32) {
  let at = talliesAt + 2u * place;
  let scaled = round(value * WIDE_SCALE);
  let high = floor(abs(scaled) / 4294967296.0);
  let amount = u32(abs(scaled) - high * 4294967296.0);
  if (scaled == 0.0) { return; }
  var words = select(vec2u(amount, u32(high)), vec2u(0u - amount, ~u32(high) + u32(amount == 0u)), scaled < 0.0);
  // The upper word seldom changes. A software adapter pays for an atomic in a branch not taken, but not in a loop.
  var word = 0u;
  loop {
    let carry = u32(atomicAdd(&counters[at + word], words.x) > ~words.x);
    words = vec2u(words.y + carry, 0u);
    continuing { word++; break if words.x == 0u || word == 2u; }
  }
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
