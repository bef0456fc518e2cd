// #include boost
// #include rows
// #include task
// What a surface is like. Each invocation sums ACCOUNT_ROWS in order, and the host adds these in float64.

// `flux` is T^{mu nu} dSigma_nu in the lab. `reach` has the last time and the greatest |x|, |y| and |z|.
// `angular` is r x p, for the polarisation.
struct Account { flux: vec4f, reach: vec4f, angular: vec3f, baryons: f32, restEnergy: f32, firstTime: f32, greatestEnergy: f32 }
@group(0) @binding(11) var<storage, read_write> accounts: array<Account>;

@compute @workgroup_size(64)
fn accountForSurface(@builtin(global_invocation_id) id: vec3u) {
  if (id.x * ACCOUNT_ROWS >= task.count) { return; }
  var all = Account();
  all.reach.x = -1e30;
  all.firstTime = 1e30;
  for (var n = id.x * ACCOUNT_ROWS; n < min((id.x + 1u) * ACCOUNT_ROWS, task.count); n++) {
    let e = elementAt(n);
    // In the rest frame the flux is (E dSigma_0, P^ij dSigma_j).
    let normal = restNormal(e);
    let energy = e.energy * normal.x;
    let p = apply(e.pressure, normal.yzw);
    let eta = rapidityOfFrame(e);
    let flux = boostedAlongZ(vec4f(sqrt(1.0 + dot(e.u, e.u)) * energy + dot(e.u, p), boosted(p, energy, e.u)), eta);
    all.flux += flux;
    all.baryons += e.baryons * normal.x;
    if (GRADIENTS) { all.angular += cross(vec3f(e.position.yz, select(e.position.w, e.position.x * sinh(eta), MILNE)), flux.yzw); }
    all.reach = max(all.reach, vec4f(e.position.x, abs(e.position.yzw)));
    all.restEnergy += abs(energy);
    all.firstTime = min(all.firstTime, e.position.x);
    all.greatestEnergy = max(all.greatestEnergy, e.energy);
  }
  accounts[task.first + id.x] = all;
}
