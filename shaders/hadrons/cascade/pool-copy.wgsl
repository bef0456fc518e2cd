// #include particle
// #include texels
// A cascade keeps a copy of the pool in a texture, which is quicker to read. Each step goes through all hadrons there,
// and changes few. A kernel can read the copy or write it, but not both. It leaves out a hadron's descent.
struct Flight { momentum: vec3f, mass: f32, position: vec4f, key: vec2u, label: u32, width: f32 }
@group(0) @binding(22) var poolCopy: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(23) var nextPoolCopy: texture_storage_2d<rgba32uint, write>;
// #texels Flight in poolCopy
// #texels Flight in nextPoolCopy

fn copyAt(place: u32) -> Hadron {
  let f = loadFlight(place);
  return Hadron(f.momentum, f.mass, f.position, f.key, f.label, f.width, 0u, 0u, 0u);
}

fn putWithCopy(place: u32, h: Hadron) {
  put(place, h);
  if (RESCATTERING) { storeFlight(place, Flight(h.momentum, h.mass, h.position, h.key, h.label, h.width)); }
}

fn withFate(given: Hadron, fate: u32) -> Hadron {
  var h = given;
  h.label = labelOf(kindOf(h.label), jobOf(h.label), fate);
  return h;
}
