// #include view
// Draws the whole fireball: rays gather its glow, and the freeze-out surface where they cross it.

// The field and the heat, over the window.
@group(0) @binding(14) var picture: texture_3d<f32>;
@group(0) @binding(15) var nextPicture: texture_storage_3d<rgba16float, write>;
@group(0) @binding(16) var smoothly: sampler;

@compute @workgroup_size(64)
fn sample(@builtin(global_invocation_id) id: vec3u) {
  useGrid(0u);
  let size = textureDimensions(nextPicture);
  if (id.x >= size.x) { return; }
  let at = (2.0 * (vec3f(id) + 0.5) / vec3f(size) - 1.0) * view.window + 0.5 * vec3f(grid.cells);
  let c = loadState(texel(clamp(vec3i(at), vec3i(0), grid.cells - 1)));
  textureStore(nextPicture, id, vec4f(fieldOf(c), min(heatOf(c), 100.0), 0.0, 0.0));
}

// `at` goes from -1 to 1 over the window.
fn volumeAt(at: vec3f) -> vec2f { return textureSampleLevel(picture, smoothly, 0.5 + 0.5 * at, 0.0).xy; }

// The surface is clear where it faces the eye, and shines at its rim and towards a lamp.
fn surfaceAt(at: vec3f) -> vec4f {
  let right = 0.04 * view.right / view.window;
  let above = 0.04 * view.above / view.window;
  let ahead = 0.04 * view.ahead / view.window;
  let gradient = vec3f(
    volumeAt(at + right).y - volumeAt(at - right).y,
    volumeAt(at + above).y - volumeAt(at - above).y,
    volumeAt(at + ahead).y - volumeAt(at - ahead).y);
  let normal = -gradient / max(length(gradient), 1e-6);
  let rim = 1.0 - abs(normal.z);
  let lit = saturate(dot(normal, vec3f(-0.35, 0.45, -0.82)));
  let opacity = 0.04 + 0.55 * rim * rim * rim + 0.2 * pow(max(lit, 1e-3), 24.0);
  return opacity * vec4f(SURFACE_COLOUR, 1.0);
}

@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
  let origin = (corner.place.x * view.right + corner.place.y * view.above) / view.window;
  let ray = view.ahead / view.window + 1e-7;
  let entries = (-sign(ray) - origin) / ray;
  let exits = (sign(ray) - origin) / ray;
  let end = min(exits.x, min(exits.y, exits.z));
  let step = 2.0 / f32(view.samples);
  var light = vec4f(0.0);
  var before = 0.0;
  for (var depth = largest(entries); depth < end && light.a < 0.98; depth += step) {
    let at = origin + depth * ray;
    let value = volumeAt(at);
    if (view.contour != 0 && (value.y > 1.0) != (before > 1.0)) {
      light += (1.0 - light.a) * surfaceAt(at - step * ray * (value.y - 1.0) / (value.y - before));
    }
    before = value.y;
    // Hotter matter is more opaque, so that the core shows through the rest.
    let density = dot(vec3f(0.9, 1.0, 9.0), smoothstep(vec3f(0.45, 0.98, 1.2), vec3f(1.0, 1.15, 3.0), vec3f(value.y)));
    let opacity = 1.0 - exp(-step * density);
    light += (1.0 - light.a) * opacity * vec4f(colourOf(value.x), 0.8);
  }
  return vec4f(light.rgb + (1.0 - light.a) * GROUND, 1.0);
}
