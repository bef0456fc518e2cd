// #include view
// Draws one slice, with the flow and the pressure at GLYPHS x GLYPHS points.

@group(0) @binding(14) var picture: texture_2d_array<f32>;
@group(0) @binding(15) var nextPicture: texture_storage_2d_array<rgba32float, write>;

const PITCH = 2.0 / f32(GLYPHS);

fn sliceCells() -> vec2i { return select(grids[0].cells.xy, grids[0].cells.xz, view.upIsZ != 0); }

fn sliceCell(at: vec2i) -> Cell {
  let p = clamp(at, vec2i(0), sliceCells() - 1);
  return loadState(texel(select(vec3i(p, view.index), vec3i(p.x, view.index, p.y), view.upIsZ != 0)));
}

// For each cell of the slice: the field, the heat, and in the slice's plane the velocity and the pressure over its trace.
@compute @workgroup_size(64)
fn sample(@builtin(global_invocation_id) id: vec3u) {
  useGrid(0u);
  if (i32(id.x) >= sliceCells().x) { return; }
  let c = sliceCell(vec2i(id.xy));
  let p = pressureOf(c);
  let plane = select(vec3f(p.d.xy, p.o.x), vec3f(p.d.xz, p.o.y), view.upIsZ != 0) / total(p.d);
  let v = velocityOf(c) * inverseSqrt(1.0 + dot(velocityOf(c), velocityOf(c)));
  textureStore(nextPicture, id.xy, 0, vec4f(fieldOf(c), heatOf(c), select(v.xy, v.xz, view.upIsZ != 0)));
  textureStore(nextPicture, id.xy, 1, vec4f(plane, 0.0));
}

// From -1 to 1 across the picture, to cell coordinates.
fn toCells(place: vec2f) -> vec2f { return place * select(view.window.xy, view.window.xz, view.upIsZ != 0) + 0.5 * vec2f(sliceCells()) - 0.5; }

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
  // Ratios mean little in nearly empty cells, so they fade there.
  let presence = select(smoothstep(0.25, 0.9, value.y), smoothstep(0.14, 0.35, value.y), view.field == 0);
  let line = f32(view.contour) * saturate(1.3 - abs(value.y - 1.0) / max(fwidth(value.y), 1e-6));
  return vec4f(mix(mix(GROUND, colourOf(value.x), presence), SURFACE_COLOUR, line), 1.0);
}

fn centreOf(instance: u32) -> vec2f { return (vec2f(f32(instance % GLYPHS), f32(instance / GLYPHS)) - f32(GLYPHS / 2u)) * PITCH; }

// The square from -1.2 to 1.2 under a matrix, about a point of the fluid that has not frozen out.
fn glyph(vertex: u32, centre: vec2f, shape: mat2x2f) -> Corner {
  let place = 1.2 * cornerOf(vertex);
  let size = select(0.0, PITCH, pictureAt(vec2i(round(toCells(centre)))).y > 0.9);
  return Corner(vec4f(centre + size * (shape * place), 0.0, 1.0), place);
}

// A light line with a dark edge shows on every colour. `distance` is in pixels.
fn stroke(distance: f32) -> vec4f {
  let line = 0.8 * saturate(1.0 - distance);
  return vec4f(vec3f(line), max(line, 0.25 * saturate(1.9 - distance)));
}

// The unit circle under the pressure tensor of the slice's plane, over the mean pressure.
@vertex
fn ellipse(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Corner {
  let centre = centreOf(instance);
  let plane = layerAt(vec2i(round(toCells(centre))), 1);
  return glyph(vertex, centre, 0.72 * mat2x2f(plane.xz, plane.zy));
}

@fragment
fn paintEllipse(corner: Corner) -> @location(0) vec4f {
  let radius = length(corner.place);
  return stroke(abs(radius - 1.0) / length(vec2f(dpdx(radius), dpdy(radius))));
}

// At the speed of light it reaches from one point to the next.
@vertex
fn arrow(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Corner {
  let centre = centreOf(instance);
  let v = layerAt(vec2i(round(toCells(centre))), 0).zw;
  return glyph(vertex, centre, 0.6 * mat2x2f(v, vec2f(-v.y, v.x)));
}

fn distanceToSegment(p: vec2f, a: vec2f, b: vec2f) -> f32 { return distance(p, mix(a, b, saturate(dot(p - a, b - a) / dot(b - a, b - a)))); }

@fragment
fn paintArrow(corner: Corner) -> @location(0) vec4f {
  let p = vec2f(corner.place.x, abs(corner.place.y));
  let nearest = min(distanceToSegment(p, vec2f(-1.0, 0.0), vec2f(1.0, 0.0)), distanceToSegment(p, vec2f(1.0, 0.0), vec2f(0.35, 0.4)));
  return stroke(nearest / length(dpdx(corner.place)));
}
