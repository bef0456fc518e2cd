// #include pool-copy
// #include random
// #include species
// The first half of a step of the cascade, by Bird's direct simulation: hadrons are put into cells, and paired at random.

// A cell's hadrons form a chain. `next` is 1 + the place of the following one, or 0; `rank` is random.
struct Link { @align(16) next: u32, rank: u32 }
@group(0) @binding(25) var links: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(26) var nextLinks: texture_storage_2d<rgba32uint, write>;
// #texels Link in links
// #texels Link in nextLinks

// Before the first step, each sampled resonance learns its width at its own mass.
@compute @workgroup_size(64)
fn beginCascade(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  var h = hadronAt(id.x);
  h.width = widthOf(kindOf(h.label), h.mass);
  putWithCopy(id.x, h);
}

// A hadron either decays in this step, or joins its cell's chain. The first to come lists the cell.
@compute @workgroup_size(64)
fn binHadrons(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  let place = id.x;
  let given = copyAt(place);
  let job = jobOf(given.label);
  let moment = task.moments[job];
  if (fateOf(given.label) != FINAL || given.position.x > moment.time || given.mass < 0.01) { return; }
  let h = flownTo(given, moment.time);
  let random = hash(vec4u(h.key, STEP, task.step));
  if (toUniforms(random).x < decayChance(h, moment.interval)) {
    markUnstable(place, task.step);
    return;
  }
  let periods = h.position.yzw * moment.perPeriod + moment.shift;
  var at = min(vec3u(fract(periods) * vec3f(moment.cells)), moment.cells - 1u);
  if (INVARIANT) { at.z = 0u; }
  let subcell = min(u32(toUniforms(random).y * f32(moment.subcells)), moment.subcells - 1u);
  let gas = h.key.y & (jobs[job].gases - 1u);
  let cell = jobs[job].headsAt + subcell + moment.subcells * (gas + jobs[job].gases * (at.x + moment.cells.x * (at.y + moment.cells.y * at.z)));
  let next = atomicExchange(&counters[cell], place + 1u);
  storeLink(place, Link(next, min(random.z, NOBODY - 1u)));
  if (next == 0u) { lists[listAt(REGION_CELLS) + append(LIST_CELLS)] = cell; }
}

const NOBODY = 0xffffffffu;

// Up to eight hadrons, in the order of their random ranks, and never in that of the chain. `ninthRank` is the least
// of those that found no room.
struct Queue { ranks: array<vec4u, 2>, places: array<vec4u, 2>, ninthRank: u32 }

fn emptyQueue() -> Queue { return Queue(array(vec4u(NOBODY), vec4u(NOBODY)), array(vec4u(0u), vec4u(0u)), NOBODY); }

// Those behind the newcomer move back by one.
fn joined(q: Queue, rank: u32, place: u32) -> Queue {
  let ahead = array(vec4u(0u, q.ranks[0].xyz), vec4u(q.ranks[0].w, q.ranks[1].xyz));
  let theirs = array(vec4u(place, q.places[0].xyz), vec4u(q.places[0].w, q.places[1].xyz));
  let own = vec4u(rank);
  return Queue(
    array(min(q.ranks[0], max(own, ahead[0])), min(q.ranks[1], max(own, ahead[1]))),
    array(
      select(q.places[0], select(vec4u(place), theirs[0], own < ahead[0]), own < q.ranks[0]),
      select(q.places[1], select(vec4u(place), theirs[1], own < ahead[1]), own < q.ranks[1])),
    min(q.ninthRank, max(rank, q.ranks[1].w)));
}

// Two equal ranks, about once in 10^8 cells, would leave the order to the chain.
fn isTied(q: Queue) -> bool {
  let following = array(vec4u(q.ranks[0].yzw, q.ranks[1].x), vec4u(q.ranks[1].yzw, q.ninthRank));
  return any((q.ranks[0] == following[0]) & (following[0] != vec4u(NOBODY))) || any((q.ranks[1] == following[1]) & (following[1] != vec4u(NOBODY)));
}

// Neighbours in the queue are paired. Each pair stands for its share of all n (n - 1) / 2 in the cell.
@compute @workgroup_size(64)
fn pairHadrons(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  var next = atomicExchange(&counters[lists[listAt(REGION_CELLS) + id.x]], 0u);
  var q = emptyQueue();
  var n = 0u;
  loop {
    let link = loadLink(next - 1u);
    q = joined(q, link.rank, next - 1u);
    next = link.next;
    continuing { n++; break if next == 0u; }
  }
  let pairs = min(n >> 1u, 4u);
  if (pairs == 0u || isTied(q)) { return; }
  let first = atomicAdd(&counters[LIST_PAIRS], pairs);
  var places = q.places;
  var k = 0u;
  loop {
    let at = listAt(REGION_PAIRS) + 3u * (first + k);
    lists[at] = places[0].x;
    lists[at + 1u] = places[0].y;
    lists[at + 2u] = bitcast<u32>(0.5 * f32(n) * f32(n - 1u) / f32(pairs));
    places = array(vec4u(places[0].zw, places[1].xy), places[1].zwzw);
    continuing { k++; break if k == pairs; }
  }
}
