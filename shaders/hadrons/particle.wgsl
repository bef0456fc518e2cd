// #include emitter
// #include tensor
// What sampling and decays share. Momenta are in the orthonormal frame of the element that a hadron came from.

// `key` names its random numbers. `candidate` is the draw that it descends from. `kind` is its species + (fate << 16).
struct Particle { momentum: vec3f, mass: f32, key: vec2u, candidate: u32, kind: u32 }

// The fates in src/hadrons/sampled.ts.
const FINAL = 0u;
const BACKFLOW = 1u;
const DECAYED = 2u;
const UNDECAYED = 3u;

// `channels` is a range of `Channel`s. It decays at masses below `decaysBelow`. A `watched` one is reported even as it decays.
struct Species { mass: f32, width: f32, leastMass: f32, greatestMass: f32, channels: vec2u, decaysBelow: f32, watched: u32 }
@group(0) @binding(1) var<storage, read> species: array<Species>;

// The lengths of the two lists. Those in `unstable` are the parents of the next generation of decays.
struct Counts { finished: atomic<u32>, unstable: atomic<u32> }
@group(0) @binding(3) var<storage, read_write> counts: Counts;
@group(0) @binding(4) var<storage, read_write> finished: array<Particle>;
@group(0) @binding(5) var<storage, read_write> unstable: array<Particle>;

fn report(particle: Particle, fate: u32) {
  let slot = atomicAdd(&counts.finished, 1u);
  if (slot < arrayLength(&finished)) {
    finished[slot] = Particle(particle.momentum, particle.mass, particle.key, particle.candidate, particle.kind | (fate << 16u));
  }
}

// A hadron that is to decay goes to the next generation; all others are finished.
fn release(particle: Particle, fate: u32) {
  if (fate != FINAL || particle.mass >= species[particle.kind].decaysBelow) {
    report(particle, fate);
    return;
  }
  let slot = atomicAdd(&counts.unstable, 1u);
  if (slot < arrayLength(&unstable)) { unstable[slot] = particle; }
}

// The hash pcg4d of Jarzynski and Olano. Random numbers are hashes of what they are for, so no order of work changes them.
fn hash(input: vec4u) -> vec4u {
  var v = input * 1664525u + 1013904223u;
  for (var round = 0; round < 2; round++) {
    v.x += v.y * v.w;
    v.y += v.z * v.x;
    v.z += v.x * v.y;
    v.w += v.y * v.z;
    v ^= v >> vec4u(16u);
  }
  return v;
}

// Four numbers in the open interval (0, 1).
fn uniforms(key: vec2u, purpose: u32, attempt: u32) -> vec4f {
  return (vec4f(hash(vec4u(key, purpose, attempt)) >> vec4u(9u)) + 0.5) / 8388608.0;
}

// Normalised, because the built-in sine and cosine are loose.
fn direction(random: vec2f) -> vec3f {
  let z = 2.0 * random.x - 1.0;
  let phi = 3.14159265 * (2.0 * random.y - 1.0);
  return unitVector(vec3f(sqrt(1.0 - z * z) * vec2f(cos(phi), sin(phi)), z));
}

// The momentum of a particle that has `p` and `energy` in a frame of four-velocity u.
fn boosted(p: vec3f, energy: f32, u: vec3f) -> vec3f {
  return p + u * (energy + dot(u, p) / (1.0 + sqrt(1.0 + dot(u, u))));
}
