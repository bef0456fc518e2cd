// #include tensor
// A part of a surface, as src/formats/surface-rows.ts lays it out.
@group(0) @binding(10) var<storage, read> rows: array<f32>;

fn triple(at: u32) -> vec3f { return vec3f(rows[at], rows[at + 1u], rows[at + 2u]); }
fn four(at: u32) -> vec4f { return vec4f(triple(at), rows[at + 3u]); }

// `normal` is the covariant dSigma_mu in the grid's orthonormal frame. `pressure` is in the rest frame.
struct Element { position: vec4f, normal: vec4f, u: vec3f, energy: f32, pressure: Sym, baryons: f32 }

fn elementAt(n: u32) -> Element {
  let row = n * ROW_WIDTH;
  let position = four(row + ROW_POSITION);
  let normal = four(row + ROW_NORMAL) / vec4f(1.0, 1.0, 1.0, select(1.0, position.x, MILNE));
  let pressure = Sym(triple(row + ROW_PRESSURE), triple(row + ROW_PRESSURE + 3u));
  return Element(position, normal, triple(row + ROW_VELOCITY), rows[row + ROW_ENERGY], pressure, select(0.0, rows[row + ROW_BARYONS], BARYONS));
}

// dSigma_mu as the fluid sees it.
fn restNormal(e: Element) -> vec4f {
  let gamma = sqrt(1.0 + dot(e.u, e.u));
  let along = dot(e.u, e.normal.yzw);
  return vec4f(gamma * e.normal.x + along, e.normal.yzw + e.u * (e.normal.x + along / (1.0 + gamma)));
}

// The rapidity of an element's frame. A boost-invariant surface is counted in that frame itself.
fn rapidityOfFrame(e: Element) -> f32 { return select(0.0, e.position.w, MILNE && !INVARIANT); }
