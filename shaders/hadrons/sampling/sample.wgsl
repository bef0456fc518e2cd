// #include emitter
// #include particle
// #include random
// #include rows
// #include texels
// Thins a Poisson stream of candidates to the Cooper-Frye formula. A candidate of a mass bin has the energy E' with the
// density bound E'^2 exp(-E' / T), at a T just above lambda. It is kept with the ratio of p' E' f_eq(E' / lambda) to
// that, times p.dSigma / p^0 over its bound.

// `sign` is that of f_eq = 1 / (exp(x) - sign).
struct MassBin { mass: f32, span: f32, sign: f32, species: u32 }
@group(0) @binding(24) var massBins: texture_storage_2d<rgba32uint, read>;
// #texels MassBin in massBins

fn chooseClass(emitter: Emitter, random: f32) -> u32 {
  if (!BARYONS) { return 0u; }
  var left = random * emitter.candidates / (fluxBound(emitter.normal) * emitter.scale);
  var c = 0u;
  for (; c + 1u < gas.classCount; c++) {
    left -= candidatesInClass(c, emitter.level, emitter.potentials);
    if (left < 0.0) { break; }
  }
  return c;
}

// The guide narrows the search to a bin or two.
fn chooseBin(c: u32, level: u32, random: f32) -> MassBin {
  let guide = gas.guidesAt + (level * gas.classCount + c) * (gas.guideSlices + 1u) + u32(random * f32(gas.guideSlices));
  var low = u32(thermal[guide]);
  var high = u32(thermal[guide + 1u]);
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (thermal[gas.sharesAt + level * gas.bins + middle] < random) { low = middle + 1u; } else { high = middle; }
  }
  return loadMassBin(low);
}

// With K = E' - m, E'^2 = m^2 + 2 m K + K^2 makes a mixture of three gamma distributions.
fn drawEnergy(mass: f32, temperature: f32, random: vec4f) -> f32 {
  let first = mass * mass;
  let second = first + 2.0 * mass * temperature;
  let choice = random.x * (second + 2.0 * temperature * temperature);
  return mass - temperature * log(random.y * select(1.0, random.z, choice > first) * select(1.0, random.w, choice > second));
}

// A bound on (p' / E') / (1 - sign exp(-E' / T)). `quantumBound` in src/hadrons/gas/device-gas.ts derives it.
fn quantumBound(bin: MassBin, temperature: f32) -> f32 {
  let k = max(1.23 * temperature / bin.mass, 1.0);
  return select(1.0, 0.5 * (k + 1.0 / k), bin.sign > 0.0);
}

// An element's candidates are shared among its tickets, each of which is one invocation. That loads the element once for several.
const CANDIDATES_OF_TICKET = 6u;
const MOST_TICKETS = 16384u;

fn ticketsFor(candidates: u32) -> u32 { return min((candidates + CANDIDATES_OF_TICKET - 1u) / CANDIDATES_OF_TICKET, MOST_TICKETS); }

fn candidatesOf(row: u32) -> u32 {
  let job = jobs[task.job];
  return poisson(job.volume * emitters[row].candidates, hash(vec4u(job.stream, task.first + row, ~0u)).xy);
}

// A ticket is (row << 16) + its number, and how many candidates the element has.
@compute @workgroup_size(64)
fn issueTickets(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let job = jobs[task.job];
  let emitter = emitters[id.x];
  let share = abs(emitter.normal.x) * rows[id.x * ROW_WIDTH + ROW_ENERGY] / job.restEnergy;
  if ((emitter.safeguards & ADJUSTED) != 0u) { tally(job.talliesAt, TALLY_ADJUSTED, share * SHARE_SCALE); }
  if ((emitter.safeguards & UNSETTLED) != 0u) {
    tally(job.talliesAt, TALLY_UNSETTLED, 1.0);
    tally(job.talliesAt, TALLY_UNSETTLED_SHARE, share * SHARE_SCALE);
  }
  if (nonFinite(vec4f(emitter.candidates))) {
    tally(job.talliesAt, TALLY_UNMATCHED, 1.0);
    return;
  }
  let candidates = candidatesOf(id.x);
  // A ticket of more than 512 would run too long.
  if (candidates > 512u * MOST_TICKETS) {
    overflow(task.job);
    return;
  }
  for (var ticket = 0u; ticket < ticketsFor(candidates); ticket++) {
    let n = append(LIST_TICKETS);
    if (n >= room.tickets) { break; }
    lists[listAt(REGION_TICKETS) + 2u * n] = (id.x << 16u) | ticket;
    lists[listAt(REGION_TICKETS) + 2u * n + 1u] = candidates;
  }
}

// A random point of an element: one of the cell and the step about its centre, moved onto its plane.
fn placeIn(e: Element, job: Job, key: vec2u) -> vec4f {
  let step = select(job.longestStep, min(job.longestStep, job.stepPerTime * e.position.x), MILNE);
  let edges = vec4f(step, job.spacing);
  let normal = edges * e.normal * vec4f(1.0, 1.0, 1.0, select(1.0, e.position.x, MILNE));
  let unit = normal / max(length(normal), 1e-20);
  let offsets = uniforms(key, PLACE, 0u) - 0.5;
  return e.position + edges * (offsets - dot(offsets, unit) * unit);
}

fn drawCandidate(e: Element, emitter: Emitter, job: Job, key: vec2u) {
  let choices = uniforms(key, CHOICES, 0u);
  let temperature = temperatureOf(emitter.level);
  let bin = chooseBin(chooseClass(emitter, choices.w), emitter.level, choices.x);
  let mass = bin.mass + bin.span * choices.y;
  let thermalEnergy = drawEnergy(bin.mass, temperature, uniforms(key, ENERGY, 0u));
  let thermalMomentum = sqrt(max(thermalEnergy * thermalEnergy - mass * mass, 0.0));
  let quantum = 1.0 / (1.0 - bin.sign * exp(-min(thermalEnergy / emitter.lambda, 30.0)));
  let cooling = exp(thermalEnergy * (1.0 / temperature - 1.0 / emitter.lambda));
  let kept = thermalMomentum / thermalEnergy * quantum * cooling / quantumBound(bin, temperature);

  let stretch = Sym(emitter.stretchDiagonal, emitter.stretchMixed);
  let p = onShell(apply(stretch, thermalMomentum * direction(uniforms(key, ANGLES, 0u).xy)), mass);
  let flux = dot(emitter.normal, p) / (p.x * fluxBound(emitter.normal));
  if (choices.z >= kept * abs(flux)) { return; }

  // The momentum is that of the element's centre, at which the surface's own flux is taken.
  var position = placeIn(e, job, key);
  if (INVARIANT) { position.w = 0.0; }
  let moving = onShell(boosted(p.yzw, p.x, e.u), mass);
  let momentum = boostedAlongZ(moving, select(0.0, rapidityOfFrame(e) - position.w, MILNE)).yzw;
  let h = Hadron(momentum, mass, position, key, labelOf(bin.species, task.job, FINAL), 0.0, 0u, 0u, 0u);
  // Those that run back into the fluid are drawn too, only so that their energy can be reported.
  if (flux <= 0.0 || TALLIES_AT_SURFACE) { tallyFour(job.talliesAt, select(TALLY_BACKFLOW, TALLY_EMITTED, flux > 0.0), labMomentum(h)); }
  if (flux > 0.0) { addToPool(h); }
}

@compute @workgroup_size(64)
fn drawCandidates(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  let ticket = lists[listAt(REGION_TICKETS) + 2u * id.x];
  let candidates = lists[listAt(REGION_TICKETS) + 2u * id.x + 1u];
  let row = ticket >> 16u;
  let job = jobs[task.job];
  let emitter = emitters[row];
  let element = elementAt(row);
  let stride = ticketsFor(candidates);
  var ordinal = ticket & 0xffffu;
  loop {
    drawCandidate(element, emitter, job, hash(vec4u(job.stream, task.first + row, ordinal)).xy);
    continuing { ordinal += stride; break if ordinal >= candidates; }
  }
}
