// #include emitter
// #include rows
// #include task
// The Cooper-Frye integral of f = fugacity f_iso(sqrt(p.kappa.p + m^2) / lambda), and its azimuthal harmonics.

// `normal` is dSigma_mu in the orthonormal frame, times the fugacity; kappa / lambda^2 = R R, with R symmetric.
struct Source { normal: vec4f, u: vec3f, eta: f32, rDiagonal: vec3f, perLambda: f32, rMixed: vec3f, potentials: vec3f }
// f_iso(x) = 1 / (exp(x) - sign). With baryons it has the factor exp(potentials . charges).
struct Bin { charges: vec3f, mass: f32, pt: f32, rapidity: f32, sign: f32 }
// The integrals over phi of 1, cos(n phi) and sin(n phi), n = 1 to 4.
struct Harmonics { cosines: vec4f, sines: vec4f, all: f32 }

@group(0) @binding(13) var<storage, read_write> sources: array<Source>;
@group(0) @binding(14) var<storage, read> bins: array<Bin>;
@group(0) @binding(15) var<storage, read_write> sums: array<Harmonics>;

// Past this distance between y and a flow's own rapidity even massless particles have fallen by 1/cosh^2 = 2e-4.
const RAPIDITY_REACH = 5.0;
const RAPIDITY_NODES = 1 + 11 * i32(INVARIANT);

@compute @workgroup_size(64)
fn prepareSources(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let e = elementAt(id.x);
  let matched = emitters[id.x];
  let stretch = Sym(matched.stretchDiagonal, matched.stretchMixed);
  let cofactors = adjugate(stretch);
  let determinant = stretch.d.x * cofactors.d.x + dot(stretch.o.xy, cofactors.o.xy);
  let r = times(1.0 / (determinant * matched.lambda), cofactors);
  let eta = select(0.0, e.position.w, MILNE);
  sources[id.x] = Source(matched.fugacity * e.normal, e.u, eta, r.d, 1.0 / matched.lambda, r.o, matched.potentials);
}

// R p_rest = x cos(phi) + y sin(phi) + rising exp(y - eta) + falling exp(eta - y)
struct Boosted { x: vec3f, y: vec3f, rising: vec3f, falling: vec3f, massSquared: f32 }

fn transversePart(b: Boosted, c: vec4f, s: vec4f) -> mat3x4f {
  return mat3x4f(b.x.x * c + b.y.x * s, b.x.y * c + b.y.y * s, b.x.z * c + b.y.z * s);
}

// The argument of f_iso at four azimuths.
fn argument(b: Boosted, across: mat3x4f, up: f32, down: f32) -> vec4f {
  let along = b.rising * up + b.falling * down;
  let x = across[0] + along.x;
  let y = across[1] + along.y;
  let z = across[2] + along.z;
  return sqrt(x * x + y * y + z * z + b.massSquared);
}

fn leastArgument(b: Boosted, across: mat3x4f, rapidity: f32) -> f32 {
  let up = exp(rapidity);
  let x = argument(b, across, up, 1.0 / up);
  return min(min(x.x, x.y), min(x.z, x.w));
}

// The range of y - eta beyond which f has fallen by exp(-11), by bisection in the logarithm of each half-width.
fn rapidityRange(b: Boosted, u: vec3f, flow: vec2f) -> vec2f {
  let across = transversePart(b, vec4f(flow, -flow), vec4f(flow.y, -flow.x, -flow.y, flow.x));
  let centre = asinh(u.z * inverseSqrt(1.0 + dot(u.xy, u.xy)));
  let limit = leastArgument(b, across, centre) + 11.0;
  var width = vec2f(0.4);
  var factor = 4.5;
  for (var n = 0; n < 5; n++) {
    let edges = vec2f(leastArgument(b, across, centre - width.x), leastArgument(b, across, centre + width.y));
    width *= select(vec2f(factor), vec2f(1.0 / factor), edges > vec2f(limit));
    factor = sqrt(factor);
  }
  return centre + 1.1 * vec2f(-width.x, width.y);
}

fn emit(e: Source, bin: Bin) -> Harmonics {
  let mt = sqrt(bin.mass * bin.mass + bin.pt * bin.pt);
  let gamma = sqrt(1.0 + dot(e.u, e.u));
  let r = mat3x3f(vec3f(e.rDiagonal.x, e.rMixed.xy), vec3f(e.rMixed.x, e.rDiagonal.y, e.rMixed.z), vec3f(e.rMixed.yz, e.rDiagonal.z));
  let ru = r * e.u;
  let lean = e.u / (1.0 + gamma);
  let z = r[2] + ru * lean.z;
  let mhat = bin.mass * e.perLambda;
  let b = Boosted(bin.pt * (r[0] + ru * lean.x), bin.pt * (r[1] + ru * lean.y), 0.5 * mt * (z - ru), -0.5 * mt * (z + ru), mhat * mhat);
  let flux = 0.5 * mt * vec2f(e.normal.x + e.normal.w, e.normal.x - e.normal.w);

  let speed = length(e.u.xy);
  let flow = select(e.u.xy / max(speed, 1e-9), vec2f(1.0, 0.0), speed < 1e-9);
  var first = bin.rapidity - e.eta;
  var step = 1.0;
  if (INVARIANT) {
    let range = rapidityRange(b, e.u, flow);
    step = (range.y - range.x) / f32(RAPIDITY_NODES);
    first = range.x + 0.5 * step;
  }
  let start = exp(vec2f(first, -first));
  let stride = exp(vec2f(step, -step));

  // 24 azimuths, evenly spaced in a frame that moves with the flow at speed beta, so that they crowd where f peaks.
  let beta = 0.6 * speed / gamma;
  let squeeze = sqrt(1.0 - beta * beta);
  var even = mat2x4f(vec4f(1.0, 0.9659258263, 0.8660254038, 0.7071067812), vec4f(0.0, 0.2588190451, 0.5, 0.7071067812));
  var h = Harmonics();
  for (var group = 0; group < 6; group++) {
    let jacobian = 1.0 / (1.0 + beta * even[0]);
    let azimuth = mat2x4f((even[0] + beta) * jacobian, even[1] * squeeze * jacobian) * mat2x2f(flow.x, -flow.y, flow.y, flow.x);
    let c = azimuth[0];
    let s = azimuth[1];
    let across = transversePart(b, c, s);
    let sideways = bin.pt * (e.normal.y * c + e.normal.z * s);
    var w = vec4f(0.0);
    var boost = start;
    for (var node = 0; node < RAPIDITY_NODES; node++) {
      let x = argument(b, across, boost.x, boost.y);
      let boltzmann = select(exp(-min(x, vec4f(60.0))), vec4f(0.0), x > vec4f(60.0));
      w += (sideways + dot(flux, boost)) * boltzmann / max(1.0 - bin.sign * boltzmann, vec4f(1e-6));
      boost *= stride;
    }
    w *= jacobian * (squeeze * step * 0.2617993878 * exp(dot(e.potentials, bin.charges)));
    let c2 = c * c - s * s;
    let s2 = 2.0 * c * s;
    h.all += dot(w, vec4f(1.0));
    h.cosines += w * mat4x4f(c, c2, c2 * c - s2 * s, c2 * c2 - s2 * s2);
    h.sines += w * mat4x4f(s, s2, s2 * c + c2 * s, 2.0 * c2 * s2);
    even = even * mat2x2f(0.5, -0.8660254038, 0.8660254038, 0.5);
  }
  return h;
}

fn plus(a: Harmonics, b: Harmonics) -> Harmonics { return Harmonics(a.cosines + b.cosines, a.sines + b.sines, a.all + b.all); }

// An invocation adds SHARE sources to one bin; neighbours read the same source.
@compute @workgroup_size(64)
fn integrateSpectra(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&sums)) { return; }
  let bin = bins[id.x % arrayLength(&bins)];
  let first = task.first + id.x / arrayLength(&bins) * SHARE;
  var sum = Harmonics();
  for (var n = first; n < min(first + SHARE, task.count); n++) {
    if (INVARIANT || abs(bin.rapidity - sources[n].eta) <= RAPIDITY_REACH + asinh(abs(sources[n].u.z))) {
      sum = plus(sum, emit(sources[n], bin));
    }
  }
  sums[id.x] = plus(sums[id.x], sum);
}
