// A symmetric tensor: d = (xx, yy, zz), o = (xy, xz, yz).
struct Sym { d: vec3f, o: vec3f }

fn total(v: vec3f) -> f32 { return v.x + v.y + v.z; }
fn largest(v: vec3f) -> f32 { return max(v.x, max(v.y, v.z)); }

// The built-in may be off by several ULP; a step of Newton's method takes that out.
fn unitVector(v: vec3f) -> vec3f {
  let n = normalize(v);
  return n * (1.5 - 0.5 * dot(n, n));
}

fn added(a: Sym, b: Sym) -> Sym { return Sym(a.d + b.d, a.o + b.o); }
fn times(factor: f32, s: Sym) -> Sym { return Sym(factor * s.d, factor * s.o); }

// S + shift 1
fn shifted(s: Sym, shift: f32) -> Sym { return Sym(s.d + shift, s.o); }

fn apply(s: Sym, v: vec3f) -> vec3f { return s.d * v + s.o.xxy * v.yxx + s.o.yzz * v.zzy; }

fn adjugate(s: Sym) -> Sym {
  return Sym(s.d.yxx * s.d.zzy - s.o.zyx * s.o.zyx, s.o.yxx * s.o.zzy - s.o * s.d.zyx);
}

// a b^T + b a^T
fn paired(a: vec3f, b: vec3f) -> Sym { return Sym(2.0 * a * b, a.xxy * b.yzz + b.xxy * a.yzz); }

// V diag(values) V^T
fn compose(values: vec3f, v: mat3x3f) -> Sym {
  let a = values.x * v[0];
  let b = values.y * v[1];
  let c = values.z * v[2];
  return Sym(a * v[0] + b * v[1] + c * v[2], a.xxy * v[0].yzz + b.xxy * v[1].yzz + c.xxy * v[2].yzz);
}

// V S V^T
fn rotate(s: Sym, v: mat3x3f) -> Sym {
  let a = v * vec3f(s.d.x, s.o.x, s.o.y);
  let b = v * vec3f(s.o.x, s.d.y, s.o.z);
  let c = v * vec3f(s.o.y, s.o.z, s.d.z);
  return Sym(a * v[0] + b * v[1] + c * v[2], a.xxy * v[0].yzz + b.xxy * v[1].yzz + c.xxy * v[2].yzz);
}

// `x != x` is optimised away on most adapters, so read the exponent.
fn nonFinite(v: vec4f) -> bool { return any((bitcast<vec4u>(v) & vec4u(0x7f800000u)) == vec4u(0x7f800000u)); }

// Decaying values must not reach the denormal range, which is slow on processors.
fn flushed(v: vec3f) -> vec3f { return select(v, vec3f(0.0), abs(v) < vec3f(1e-10)); }
