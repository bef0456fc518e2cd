// #include particle
// Thins a Poisson stream of candidates to the Cooper-Frye formula. A candidate of a mass bin has the energy E' with the
// density bound E'^2 exp(-E' / T), at a T just above lambda. It is kept with the ratio of p' E' f_eq(E' / lambda) to
// that, times p.dSigma / p^0 over its bound.

// `sign` is that of f_eq = 1 / (exp(x) - sign).
struct MassBin { mass: f32, span: f32, sign: f32, species: u32 }
@group(0) @binding(6) var<storage, read> massBins: array<MassBin>;
// For each level, the share of its candidates up to each bin.
@group(0) @binding(7) var<storage, read> cumulative: array<f32>;
@group(0) @binding(8) var<storage, read> emitters: array<Emitter>;
// `element` is the place of the `emitter` in the whole surface, and `ordinal` counts that element's candidates.
struct Candidate { emitter: u32, element: u32, ordinal: u32 }
@group(0) @binding(9) var<storage, read> candidates: array<Candidate>;

fn chooseBin(level: u32, random: f32) -> MassBin {
  var low = 0u;
  var high = gas.bins - 1u;
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (cumulative[level * gas.bins + middle] < random) { low = middle + 1u; } else { high = middle; }
  }
  return massBins[low];
}

// With K = E' - m, E'^2 = m^2 + 2 m K + K^2 makes a mixture of three gamma distributions.
fn drawEnergy(mass: f32, temperature: f32, random: vec4f) -> f32 {
  let first = mass * mass;
  let second = first + 2.0 * mass * temperature;
  let choice = random.x * (second + 2.0 * temperature * temperature);
  return mass - temperature * log(random.y * select(1.0, random.z, choice > first) * select(1.0, random.w, choice > second));
}

// A bound on (p' / E') / (1 - sign exp(-E' / T)). `quantumBound` in src/hadrons/device-gas.ts derives it.
fn quantumBound(bin: MassBin, temperature: f32) -> f32 {
  let k = max(1.23 * temperature / bin.mass, 1.0);
  return select(1.0, 0.5 * (k + 1.0 / k), bin.sign > 0.0);
}

@compute @workgroup_size(64)
fn drawCandidates(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&candidates)) { return; }
  let candidate = candidates[id.x];
  let emitter = emitters[candidate.emitter];
  let key = hash(vec4u(gas.stream, candidate.element, candidate.ordinal)).xy;
  let choices = uniforms(key, 0u, 0u);

  let temperature = temperatureOf(emitter.level);
  let bin = chooseBin(emitter.level, choices.x);
  let mass = bin.mass + bin.span * choices.y;
  let thermalEnergy = drawEnergy(bin.mass, temperature, uniforms(key, 1u, 0u));
  let thermalMomentum = sqrt(max(thermalEnergy * thermalEnergy - mass * mass, 0.0));
  let quantum = 1.0 / (1.0 - bin.sign * exp(-min(thermalEnergy / emitter.lambda, 30.0)));
  let cooling = exp(thermalEnergy * (1.0 / temperature - 1.0 / emitter.lambda));
  let thermal = thermalMomentum / thermalEnergy * quantum * cooling / quantumBound(bin, temperature);

  let p = apply(Sym(emitter.stretchDiagonal, emitter.stretchMixed), thermalMomentum * direction(uniforms(key, 2u, 0u).xy));
  let energy = sqrt(mass * mass + dot(p, p));
  let flux = (emitter.normal.x + dot(emitter.normal.yzw, p) / energy) / fluxBound(emitter.normal);
  if (choices.z >= thermal * abs(flux)) { return; }
  // Those that run back into the fluid are drawn too, only so that their energy can be reported.
  release(Particle(boosted(p, energy, emitter.u), mass, key, id.x, bin.species), select(BACKFLOW, FINAL, flux > 0.0));
}
