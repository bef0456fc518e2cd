// #include emitter
// #include own-distribution
// #include task

// A gas of constant mass emits with its own distribution.
@compute @workgroup_size(64)
fn matchToMedium(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let found = distributionOf(elementAt(id.x));
  let stretch = compose(inverseSqrt(found.kappa), mat3x3f(found.first, found.second, found.third));
  var matched = Emitter();
  matched.stretchDiagonal = stretch.d;
  matched.stretchMixed = stretch.o;
  matched.lambda = found.lambda;
  matched.fugacity = found.fugacity;
  emitters[id.x] = matched;
}
