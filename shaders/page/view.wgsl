// #include cell
// #include grid
// #include medium
// What the page's pictures share. They draw the state of an event that has the device to itself.

const COLOURS = 64u;

// `field` numbers the list in src/page/fields.ts, and `window` is the half-width shown, in cells.
// A slice has x across, and y or z up. The volume is seen along `ahead`; these three directions are in cells.
struct View {
  window: vec3f,
  field: i32,
  range: vec2f,
  upIsZ: i32,
  index: i32,
  right: vec3f,
  contour: i32,
  above: vec3f,
  samples: i32,
  ahead: vec3f,
  palette: array<vec4f, COLOURS>,
}
@group(0) @binding(13) var<uniform> view: View;

const GROUND = vec3f(0.02, 0.025, 0.045);
const SURFACE_COLOUR = vec3f(0.35, 0.95, 1.0);

fn fieldOf(c: Cell) -> f32 {
  let p = pressureOf(c);
  let mean = total(p.d) / 3.0;
  let u = velocityOf(c);
  switch (view.field) {
    case 0: { return kinetics(energyOf(c), nuOf(c)).temperature; }
    case 1: { return length(u) * inverseSqrt(1.0 + dot(u, u)); }
    case 2: { return 2.0 * p.d.z / (p.d.x + p.d.y); }
    case 3, 4, 5: { return p.o[view.field - 3] / mean; }
    case 7: { return baryonDensityOf(c); }
    default: { return mean / equilibriumPressureOf(c) - 1.0; }
  }
}

// (E / E_fo)^(1/4), which is 1 on the freeze-out surface.
fn heatOf(c: Cell) -> f32 { return sqrt(sqrt(energyOf(c) / medium.freezeoutEnergy)); }

fn colourOf(value: f32) -> vec3f {
  let level = (f32(COLOURS) - 1.001) * saturate((value - view.range.x) / (view.range.y - view.range.x));
  return mix(view.palette[i32(level)], view.palette[i32(level) + 1], fract(level)).rgb;
}

// `place` goes from -1 to 1 across the picture.
struct Corner { @builtin(position) position: vec4f, @location(0) place: vec2f }

fn cornerOf(vertex: u32) -> vec2f { return 2.0 * vec2f(f32(vertex & 1u), f32(vertex >> 1u)) - 1.0; }

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> Corner { return Corner(vec4f(cornerOf(vertex), 0.0, 1.0), cornerOf(vertex)); }
