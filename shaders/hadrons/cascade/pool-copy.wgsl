// #include particle
// #include texels
// A cascade keeps a copy of the pool in a texture, which is quicker to read. Each step goes through all hadrons there,
// and changes few. A kernel can read the copy or write it, but not both.
@group(0) @binding(22) var poolCopy: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(23) var nextPoolCopy: texture_storage_2d<rgba32uint, write>;
// #texels Hadron in poolCopy
// #texels Hadron in nextPoolCopy

fn putWithCopy(place: u32, h: Hadron) {
  put(place, h);
  if (RESCATTERING) { storeHadron(place, h); }
}

fn withFate(given: Hadron, fate: u32) -> Hadron {
  var h = given;
  h.label = labelOf(kindOf(h.label), jobOf(h.label), fate);
  return h;
}
