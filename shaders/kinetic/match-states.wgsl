// #include matching
@group(0) @binding(2) var<storage, read> inputs: array<State>;
@group(0) @binding(3) var<storage, read_write> outputs: array<Matched>;

@compute @workgroup_size(64)
fn matchStates(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&inputs)) { outputs[id.x] = matchState(inputs[id.x]); }
}
