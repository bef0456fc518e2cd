// #include tensor
// The alternative to diagonalising, for the benchmark: E, P^ij and F^ijkl of a Boltzmann gas as direct integrals over p.

struct Direct { diagonal: vec3f, mhat: f32, mixed: vec3f }
// Over N lambda^4. The rows of `f` are p_i^2 times the diagonal of p p and times its off-diagonal.
struct DirectMoments { energy: f32, diagonal: vec3f, mixed: vec3f, f: array<vec3f, 6> }
@group(0) @binding(0) var<storage, read> inputs: array<Direct>;
// (n, weight) on half the unit sphere; and the radial nodes and weights, four at a time.
@group(0) @binding(1) var<storage, read> directions: array<vec4f>;
@group(0) @binding(2) var<storage, read> radii: array<mat2x4f>;
@group(0) @binding(3) var<storage, read_write> outputs: array<DirectMoments>;

@compute @workgroup_size(64)
fn integrateMoments(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&inputs)) { return; }
  let given = inputs[id.x];
  let m2 = given.mhat * given.mhat;
  // The radial measure times f is the same along every direction, once p is scaled by sqrt(n.kappa.n).
  var squares: array<vec4f, RADIAL_GROUPS>;
  var measures: array<vec4f, RADIAL_GROUPS>;
  for (var r = 0; r < RADIAL_GROUPS; r++) {
    squares[r] = radii[r][0] * radii[r][0];
    measures[r] = radii[r][1] * squares[r] * exp(-sqrt(squares[r] + m2));
  }
  var energy = 0.0;
  var pressure = mat2x3f();
  var same = mat3x3f();
  var crossed = mat3x3f();
  for (var d = 0u; d < arrayLength(&directions); d++) {
    let n = directions[d].xyz;
    let stretch = 1.0 / dot(n, apply(Sym(given.diagonal, given.mixed), n));
    var sums = mat3x4f();
    for (var r = 0; r < RADIAL_GROUPS; r++) {
      let p2 = squares[r] * stretch;
      let e = sqrt(p2 + m2);
      let v2 = p2 / (p2 + m2);
      sums += mat3x4f(measures[r] * e, measures[r] * e * v2, measures[r] * e * v2 * v2);
    }
    let total = vec4f(directions[d].w * stretch * sqrt(stretch)) * sums;
    let nn = n * n;
    let nm = n.xxy * n.yzz;
    energy += total.x;
    pressure += mat2x3f(nn, nm) * total.y;
    same += mat3x3f(nn * nn.x, nn * nn.y, nn * nn.z) * total.z;
    crossed += mat3x3f(nm * nn.x, nm * nn.y, nm * nn.z) * total.z;
  }
  outputs[id.x] = DirectMoments(energy, pressure[0], pressure[1], array(same[0], same[1], same[2], crossed[0], crossed[1], crossed[2]));
}
