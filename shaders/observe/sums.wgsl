// #include cell
// #include clock
// #include frame
// #include grid
// #include medium
// Each invocation sums every n-th cell; the host adds these partial sums in float64.

// `record` is where this dispatch writes; `first` is where the sums of `plane` stand.
@group(0) @binding(16) var<storage, read_write> sums: array<vec4f>;

// (T^{tau i}, T^{tau tau}); (T^zz, energy outflow, s u^tau, largest E). With `coldOnly`, of the cold cells alone.
@compute @workgroup_size(64)
fn volume(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  var density = vec4f(0.0);
  var rest = vec3f(0.0);
  var peak = 0.0;
  for (var index = id.x; index < grid.count; index += 64u * groups.x) {
    let cell = cellOf(index);
    let c = loadState(texel(cell));
    let skipped = clock.coldOnly != 0u && c.flow.w > medium.freezeoutEnergy;
    // Written so that a NaN reaches the host.
    let energy = select(c.flow.w, 0.0, c.flow.w <= medium.vacuumEnergy || skipped);
    let t = energyMomentum(energy, c.flow.xyz, pressureOf(c));
    let entropy = energy * (1.0 + c.diagonal.w) / kinetics(c.flow.w).temperature;
    density += vec4f(t.density.xyz, select(0.0, totalEnergy(c), energy > 0.0));
    rest += vec3f(t.stress.d.z, dot(t.density.xyz, outward(cell) / cellSize(clock.time)), entropy * t.gamma);
    peak = max(peak, c.flow.w);
  }
  sums[clock.record + 2u * id.x] = density;
  sums[clock.record + 2u * id.x + 1u] = vec4f(rest, peak);
}

// Mid-rapidity is the middle plane, or the middle two.
fn middleCount() -> u32 { return u32(grid.cells.x * grid.cells.y * (2 - grid.cells.z % 2)); }
fn middleCell(n: u32) -> vec3i { return cellOf(n + u32(grid.cells.x * grid.cells.y * ((grid.cells.z - 1) / 2))); }

// E (x, y, 1), T^{tau tau}; T^xx - T^yy, T^xx + T^yy; E (P_L / P_T, |off-diagonals| / mean P, Pi / P_eq)
@compute @workgroup_size(64)
fn plane(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  var weights = vec4f(0.0);
  var stresses = vec2f(0.0);
  var means = vec3f(0.0);
  for (var n = id.x; n < middleCount(); n += 64u * groups.x) {
    let cell = middleCell(n);
    let c = loadState(texel(cell));
    let energy = select(0.0, c.flow.w, c.flow.w > medium.vacuumEnergy);
    let p = pressureOf(c);
    let t = energyMomentum(energy, c.flow.xyz, p);
    weights += vec4f(energy * vec3f(positionOf(vec3f(cell)).xy, 1.0), t.density.w);
    stresses += t.stress.d.x + vec2f(-1.0, 1.0) * t.stress.d.y;
    // The mean field can leave a total pressure near 0, where a ratio means nothing.
    let scales = max(vec3f(0.5 * (p.d.x + p.d.y), total(p.d) / 3.0, c.diagonal.w), vec3f(0.01));
    means += energy * vec3f(p.d.z, length(p.o), total(c.diagonal.xyz) / 3.0) / scales;
  }
  sums[clock.record + 3u * id.x] = weights;
  sums[clock.record + 3u * id.x + 1u] = vec4f(stresses, 0.0, 0.0);
  sums[clock.record + 3u * id.x + 2u] = vec4f(means, 0.0);
}

// The centre of energy, from the `last` partial sums of `plane`. It is left in their first spare place.
@compute @workgroup_size(1)
fn centre() {
  var weights = vec4f(0.0);
  for (var n = 0u; n < clock.last; n++) { weights += sums[clock.first + 3u * n]; }
  sums[clock.first + 1u] = vec4f(sums[clock.first + 1u].xy, weights.xy / max(weights.z, 1e-30));
}

// E (Re z^n, Im z^n, |z|^n) for n = 2, 3, 4, with z = x + i y about the centre.
@compute @workgroup_size(64)
fn shape(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let origin = sums[clock.first + 1u].zw;
  var moments = mat3x3f();
  for (var n = id.x; n < middleCount(); n += 64u * groups.x) {
    let cell = middleCell(n);
    let energy = stateEnergy(texel(cell));
    let z = positionOf(vec3f(cell)).xy - origin;
    let timesZ = mat3x3f(vec3f(z, 0.0), vec3f(-z.y, z.x, 0.0), vec3f(0.0, 0.0, length(z)));
    let second = timesZ * vec3f(z, length(z)) * select(0.0, energy, energy > medium.vacuumEnergy);
    let third = timesZ * second;
    moments += mat3x3f(second, third, timesZ * third);
  }
  sums[clock.record + 3u * id.x] = vec4f(moments[0], 0.0);
  sums[clock.record + 3u * id.x + 1u] = vec4f(moments[1], 0.0);
  sums[clock.record + 3u * id.x + 2u] = vec4f(moments[2], 0.0);
}
