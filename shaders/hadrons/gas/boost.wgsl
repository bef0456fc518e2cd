// Four-vectors are (E, p_x, p_y, p_z).

const HBARC = 0.1973269804;

// The momentum of a particle that has `p` and `energy` in a frame of four-velocity u.
fn boosted(p: vec3f, energy: f32, u: vec3f) -> vec3f {
  return p + u * (energy + dot(u, p) / (1.0 + sqrt(1.0 + dot(u, u))));
}

// A four-vector that is given in a frame of this rapidity along z.
fn boostedAlongZ(p: vec4f, rapidity: f32) -> vec4f {
  let up = exp(rapidity);
  let plus = 0.5 * (p.x + p.w) * up;
  let minus = 0.5 * (p.x - p.w) / up;
  return select(vec4f(plus + minus, p.yz, plus - minus), p, rapidity == 0.0);
}

fn onShell(p: vec3f, mass: f32) -> vec4f { return vec4f(sqrt(mass * mass + dot(p, p)), p); }
