// #include cell
// #include grid
// #include medium
// Draws one slice of the state of an event that has the device to itself: x across, and y or z up.

// `window` is the half-width shown, in cells; `field` numbers the list in src/page/fields.ts.
struct View { window: vec2f, range: vec2f, field: i32, upIsZ: i32, index: i32, contour: i32, palette: array<vec4f, 64> }
@group(0) @binding(13) var<uniform> view: View;
@group(0) @binding(14) var picture: texture_2d_array<f32>;
@group(0) @binding(15) var nextPicture: texture_storage_2d_array<rgba32float, write>;

const GROUND = vec3f(0.02, 0.025, 0.045);
const ELLIPSES = 31u;
const PITCH = 2.0 / f32(ELLIPSES);

fn sliceCells() -> vec2i { return select(grids[0].cells.xy, grids[0].cells.xz, view.upIsZ != 0); }

fn sliceCell(at: vec2i) -> Cell {
  let p = clamp(at, vec2i(0), sliceCells() - 1);
  return loadState(texel(select(vec3i(p, view.index), vec3i(p.x, view.index, p.y), view.upIsZ != 0)));
}

fn fieldOf(c: Cell) -> f32 {
  let p = pressureOf(c);
  let mean = total(p.d) / 3.0;
  let u = c.flow.xyz;
  switch (view.field) {
    case 0: { return kinetics(c.flow.w, nuOf(c)).temperature; }
    case 1: { return length(u) * inverseSqrt(1.0 + dot(u, u)); }
    case 2: { return 2.0 * p.d.z / (p.d.x + p.d.y); }
    case 3, 4, 5: { return p.o[view.field - 3] / mean; }
    case 7: { return baryonDensityOf(c); }
    default: { return mean / c.diagonal.w - 1.0; }
  }
}

// For each cell of the slice: the field, (E / E_fo)^(1/4), and the pressure tensor of the slice's plane over its trace.
@compute @workgroup_size(64)
fn sample(@builtin(global_invocation_id) id: vec3u) {
  useGrid(0u);
  if (i32(id.x) >= sliceCells().x) { return; }
  let c = sliceCell(vec2i(id.xy));
  let p = pressureOf(c);
  let plane = select(vec3f(p.d.xy, p.o.x), vec3f(p.d.xz, p.o.y), view.upIsZ != 0) / total(p.d);
  textureStore(nextPicture, id.xy, 0, vec4f(fieldOf(c), sqrt(sqrt(c.flow.w / medium.freezeoutEnergy)), 0.0, 0.0));
  textureStore(nextPicture, id.xy, 1, vec4f(plane, 0.0));
}

struct Corner { @builtin(position) position: vec4f, @location(0) place: vec2f }

fn cornerOf(vertex: u32) -> vec2f { return 2.0 * vec2f(f32(vertex & 1u), f32(vertex >> 1u)) - 1.0; }

// From -1 to 1 across the picture, to cell coordinates.
fn toCells(place: vec2f) -> vec2f { return place * view.window + 0.5 * vec2f(sliceCells()) - 0.5; }

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> Corner { return Corner(vec4f(cornerOf(vertex), 0.0, 1.0), cornerOf(vertex)); }

fn layerAt(at: vec2i, layer: i32) -> vec4f { return textureLoad(picture, clamp(at, vec2i(0), sliceCells() - 1), layer, 0); }
fn pictureAt(at: vec2i) -> vec2f { return layerAt(at, 0).xy; }

@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
  let at = toCells(corner.place);
  let low = vec2i(floor(at));
  let f = fract(at);
  let value = mix(
    mix(pictureAt(low), pictureAt(low + vec2i(1, 0)), f.x),
    mix(pictureAt(low + vec2i(0, 1)), pictureAt(low + 1), f.x), f.y);
  let level = 62.999 * saturate((value.x - view.range.x) / (view.range.y - view.range.x));
  let colour = mix(view.palette[i32(level)], view.palette[i32(level) + 1], fract(level)).rgb;
  // Ratios mean little in nearly empty cells, so they fade there.
  let presence = select(smoothstep(0.25, 0.9, value.y), smoothstep(0.0, 0.2, value.y), view.field == 0);
  let line = f32(view.contour) * saturate(1.3 - abs(value.y - 1.0) / max(fwidth(value.y), 1e-6));
  return vec4f(mix(mix(GROUND, colour, presence), vec3f(0.35, 0.95, 1.0), line), 1.0);
}

// The unit circle under the pressure tensor of the slice's plane, over the mean pressure.
@vertex
fn ellipse(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Corner {
  let centre = (vec2f(f32(instance % ELLIPSES), f32(instance / ELLIPSES)) - f32(ELLIPSES / 2u)) * PITCH;
  let at = vec2i(round(toCells(centre)));
  let plane = layerAt(at, 1);
  let place = 1.2 * cornerOf(vertex);
  let size = select(0.0, 0.95, pictureAt(at).y > 0.84) * PITCH;
  return Corner(vec4f(centre + size * (plane.xy * place + plane.z * place.yx), 0.0, 1.0), place);
}

@fragment
fn outline(corner: Corner) -> @location(0) vec4f {
  let radius = length(corner.place);
  let distance = (radius - 1.0) / length(vec2f(dpdx(radius), dpdy(radius)));
  // A light line on a dark fill shows on every colour.
  let line = saturate(1.1 - abs(distance));
  return vec4f(vec3f(0.9 * line), max(0.9 * line, 0.3 * saturate(1.5 - distance)));
}
