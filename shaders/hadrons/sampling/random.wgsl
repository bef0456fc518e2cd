// #include tensor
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

// What random numbers are for.
const POISSON = 0u;
const CHOICES = 1u;
const ENERGY = 2u;
const ANGLES = 3u;
const PLACE = 4u;
const CHANNEL = 5u;
const MASSES = 6u;
const PHASE_SPACE = 7u;
const DECAY_ANGLES = 8u;
const NEW_KEY = 9u;
const STEP = 10u;
const COLLISION = 11u;
const PAIRING = 12u;

// Four numbers in the open interval (0, 1).
fn toUniforms(bits: vec4u) -> vec4f { return (vec4f(bits >> vec4u(9u)) + 0.5) / 8388608.0; }
fn uniforms(key: vec2u, purpose: u32, attempt: u32) -> vec4f { return toUniforms(hash(vec4u(key, purpose, attempt))); }

// Normalised, because the built-in sine and cosine are loose.
fn direction(random: vec2f) -> vec3f {
  let z = 2.0 * random.x - 1.0;
  let phi = 3.14159265 * (2.0 * random.y - 1.0);
  return unitVector(vec3f(sqrt(1.0 - z * z) * vec2f(cos(phi), sin(phi)), z));
}

// By inversion; for a large mean, by the Cornish-Fisher series, whose error in the distribution is then below 1e-4.
fn poisson(mean: f32, key: vec2u) -> u32 {
  let bits = hash(vec4u(key, POISSON, 0u));
  let random = toUniforms(bits);
  if (mean > 40.0) {
    let z = sqrt(-2.0 * min(log(random.x), 0.0)) * cos(3.14159265 * random.y);
    return u32(clamp(mean + sqrt(mean) * z + (z * z - 1.0) / 6.0 - z * (z * z + 2.0) / (72.0 * sqrt(mean)) + 0.5, 0.0, 4e9));
  }
  // Most means are tiny, and 1 - exp(-mean) would lose their digits.
  if (mean < 1e-2) {
    let chance = f32(bits.z) / 4294967296.0;
    return u32(chance < mean * (1.0 - 0.5 * mean)) + u32(chance < 0.5 * mean * mean);
  }
  var term = exp(-mean);
  var left = random.x - term;
  var count = 0u;
  while (left > 0.0 && term > 1e-9 * min(f32(count) - mean, 1.0)) {
    count++;
    term *= mean / f32(count);
    left -= term;
  }
  return count;
}
