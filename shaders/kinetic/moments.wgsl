// #include eigen
// #include frame
// #include q-tables

// kappa = R^T R with R upper triangular.
struct Distribution { rDiagonal: vec3f, lambda: f32, rMixed: vec3f, mass: f32, u: vec3f }
// `density` is (T^{tau i}, T^{tau tau}); the f are F_kl in the frame of the axes.
struct Moments {
  density: vec4f,
  stressDiagonal: vec3f,
  energy: f32,
  stressMixed: vec3f,
  pressures: vec3f,
  fDiagonal: vec3f,
  fMixed: vec3f,
  first: vec3f,
  second: vec3f,
  third: vec3f,
}
@group(0) @binding(2) var<storage, read> inputs: array<Distribution>;
@group(0) @binding(3) var<storage, read_write> outputs: array<Moments>;

fn momentsOf(f: Distribution) -> Moments {
  let kappa = eigenOfSquare(Sym(f.rDiagonal, f.rMixed));
  let axes = mat3x3f(kappa.axes[2], kappa.axes[1], kappa.axes[0]);
  let a = 1.0 / kappa.values.z;
  let ratios = kappa.values.z / kappa.values.zyx;
  let mhat = f.mass / f.lambda;
  let m = tabulatedMass(mhat);
  let nuSquared = mhat * mhat / a;
  let q = logQ(log(vec4f(ratios.yz, max(nuSquared / (m + 3.0), 1e-20), m)));

  let size = f.lambda * f.lambda * a;
  let scale = TWO_PI * tables.phaseSpace * size * size * sqrt(ratios.y * ratios.z);
  let parts = scale * exp(q.value - mhat) * radialFactors(mhat).xxxy * vec4f(ratios, nuSquared);
  let p = parts.xyz;
  let energy = total(p) + parts.w;
  // F_kl = -2 P_k d ln Q^k / d ln a_l, always from the smaller pressure; Q^k is homogeneous in a and mhat^2 / a_1.
  let byFirst = -0.5 - (q.slope[0] + q.slope[1] + q.slope[2]).xyz;
  let fDiagonal = -2.0 * p * vec3f(byFirst.x, q.slope[0].y, q.slope[1].z);
  let fMixed = -2.0 * p.yzz * vec3f(byFirst.yz, q.slope[0].z);
  let t = energyMomentum(energy, f.u, compose(p / max(energy, 1e-35), axes));
  return Moments(t.density, t.stress.d, energy, t.stress.o, p, fDiagonal, fMixed, axes[0], axes[1], axes[2]);
}

@compute @workgroup_size(64)
fn takeMoments(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&inputs)) { outputs[id.x] = momentsOf(inputs[id.x]); }
}
