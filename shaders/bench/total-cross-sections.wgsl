// #include cross-sections
struct Given { kinds: vec2u, mass: f32, k: f32, kinetic: f32 }
@group(0) @binding(0) var<storage, read> encounters: array<Given>;
@group(0) @binding(1) var<storage, read_write> outputs: array<f32>;

@compute @workgroup_size(64)
fn totalCrossSections(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&outputs)) { return; }
  let given = encounters[id.x];
  let e = encounterOf(given.kinds, given.mass, given.k, given.kinetic);
  var inelastic = annihilation(e);
  let range = e.entry.reactions;
  for (var n = range.x; n < range.y; n++) { inelastic += crossSectionOf(loadReaction(n), e); }
  outputs[id.x] = select(0.0, (inelastic + elastic(e, inelastic)) / MILLIBARN, e.kinetic > 0.0);
}
