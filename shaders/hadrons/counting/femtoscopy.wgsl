// #include cuts
// #include particle
// #include random
// #include species
// C(q) - 1 = <cos(q.(x_a - x_b))> of like-charged pions, in the longitudinally comoving frame of each pair.
// Only pions in one cell of momentum are paired. That thins out large q, and leaves the mean at each q as it is.

// A pion, with t + z and t - z in the frame where it has no p_z.
struct Pion { pt: vec2f, mt: f32, rapidity: f32, transverse: vec2f, lightCone: vec2f, key: vec2u, label: u32 }

fn pionAt(place: u32) -> Pion {
  let h = hadronAt(place);
  let mt = sqrt(h.mass * h.mass + dot(h.momentum.xy, h.momentum.xy));
  let own = arsinh(h.momentum.z / mt);
  let lightCone = select(h.position.x + vec2f(1.0, -1.0) * h.position.w, h.position.xx, MILNE) * exp(vec2f(-own, own));
  return Pion(h.momentum.xy, mt, select(rapidityOf(h.momentum, mt, h.position.w), 0.0, INVARIANT), h.position.yz, lightCone, h.key, h.label);
}

// About this many pions share a chain.
const CHAIN = 48.0;

@compute @workgroup_size(64)
fn binPions(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  lists[listAt(REGION_LINKS) + id.x] = 0u;
  let counted = loadSpecies(kindOf(pool[id.x].label)).counted;
  if (fateOf(pool[id.x].label) != FINAL || counted == 0u || counted > 2u || pool[id.x].weak != 0u) { return; }
  let pion = pionAt(id.x);
  let pt = length(pion.pt);
  let up = exp(pion.rapidity);
  if (pt < 0.1 || pt > 1.2 || 0.5 * abs(up - 1.0 / up) * pion.mt > cuts.sinhFlowEta * pt) { return; }
  let job = jobs[jobOf(pion.label)];
  let side = 1.5 * f32(Q_BINS) * job.qStep;
  let cell = floor(vec3f(pion.pt, pion.rapidity * pion.mt) / side + 0.5);
  // A crowded cell has several linked lists. A thermal estimate of its pions says how many.
  let centre = side * length(cell.xy);
  let crowd = job.pions * 2.5 * side * side * exp(-4.0 * centre) * select(min(side / (centre + 0.1), 1.0), 1.0, INVARIANT);
  let chain = hash(vec4u(pion.key, PAIRING, 0u)).x % u32(ceil(max(crowd / CHAIN, 1.0)));
  let head = hash(vec4u(bitcast<vec3u>(vec3i(cell)), 2u * chain + counted)).x % job.heads;
  lists[listAt(REGION_LINKS) + id.x] = atomicExchange(&counters[job.headsAt + head], id.x + 1u);
}

// Beyond this many fm a phase is random, and counts as 0.
const FARTHEST = 2000.0;

fn addPair(a: Pion, b: Pion) {
  let job = jobs[jobOf(a.label)];
  let k = 0.5 * (a.pt + b.pt);
  let kt = length(k);
  // In 2+1D the two may have any rapidities.
  let spread = f32(Q_BINS) * job.qStep / (0.5 * (a.mt + b.mt));
  let apart = select(a.rapidity - b.rapidity, spread * (2.0 * uniforms(a.key, PAIRING, b.key.x).x - 1.0), INVARIANT);
  // e^y of each, where their p_z cancel.
  let ratio = exp(apart);
  let upB = sqrt((a.mt / ratio + b.mt) / (a.mt * ratio + b.mt));
  let ea = vec2f(upB * ratio, 1.0 / (upB * ratio));
  let eb = vec2f(upB, 1.0 / upB);
  let qLight = a.mt * ea - b.mt * eb;
  let xLight = a.lightCone * ea - b.lightCone * eb;
  let q = a.pt - b.pt;
  let x = a.transverse - b.transverse;
  let bins = abs(vec3f(vec2f(dot(q, k), q.x * k.y - q.y * k.x) / kt, 0.5 * (qLight.x - qLight.y))) / job.qStep;
  if (largest(bins) >= f32(Q_BINS) || kt < 0.2 || kt >= 1.0) { return; }
  let turns = (0.5 * dot(qLight, xLight.yx) - dot(q, x)) / (6.2831853 * HBARC);
  let wave = select(cos(6.2831853 * (turns - round(turns))), 0.0, length(x) > FARTHEST);
  // The bins of k_T are 0.1 GeV wide from 0.2 on, but for the last.
  let bin = ((min(u32(10.0 * kt) - 2u, 6u) * Q_BINS + u32(bins.z)) * Q_BINS + u32(bins.y)) * Q_BINS + u32(bins.x);
  atomicAdd(&counters[job.talliesAt + TALLY_PAIRS + 2u * bin], 1u);
  atomicAdd(&counters[job.talliesAt + TALLY_PAIRS + 2u * bin + 1u], u32(i32(round(wave * WAVE_SCALE))));
}

// Each pion goes down the rest of its chain, so each pair is met once. Its keys put it in order.
@compute @workgroup_size(64)
fn pairPions(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  let own = pionAt(id.x);
  for (var next = lists[listAt(REGION_LINKS) + id.x]; next != 0u; next = lists[listAt(REGION_LINKS) + next - 1u]) {
    var a = own;
    var b = pionAt(next - 1u);
    if (a.label != b.label || a.key.y == b.key.y) { continue; }
    if (b.key.y < a.key.y) {
      a = b;
      b = own;
    }
    addPair(a, b);
  }
}
