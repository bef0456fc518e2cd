// #include frame
// A cell is three vec4, one in each layer of a texture:
//   flow     = (u, E)
//   diagonal = (pi_xx, pi_yy, pi_zz, P_eq / E)
//   mixed    = (pi_xy, pi_xz, pi_yz, T^{tau tau})
// with pi = (P - P_eq) / E in the rest frame. Keeping T^{tau tau} itself conserves energy to rounding.
struct Cell { flow: vec4f, diagonal: vec4f, mixed: vec4f }

const FLOW = 0;
const DIAGONAL = 1;
const MIXED = 2;

// Storage textures, because a sampled one costs a software adapter twice as much to read.
@group(0) @binding(4) var stateCells: texture_storage_2d_array<rgba32float, read>;
// The state at the start of the step.
@group(0) @binding(7) var baseCells: texture_storage_2d_array<rgba32float, read>;

fn loadState(at: vec2i) -> Cell {
  return Cell(textureLoad(stateCells, at, FLOW), textureLoad(stateCells, at, DIAGONAL), textureLoad(stateCells, at, MIXED));
}

fn loadBase(at: vec2i) -> Cell {
  return Cell(textureLoad(baseCells, at, FLOW), textureLoad(baseCells, at, DIAGONAL), textureLoad(baseCells, at, MIXED));
}

fn stateEnergy(at: vec2i) -> f32 { return textureLoad(stateCells, at, FLOW).w; }
fn baseEnergy(at: vec2i) -> f32 { return textureLoad(baseCells, at, FLOW).w; }

fn velocityOf(c: Cell) -> vec3f { return c.flow.xyz; }
fn energyOf(c: Cell) -> f32 { return c.flow.w; }
fn deviationOf(c: Cell) -> Sym { return Sym(c.diagonal.xyz, c.mixed.xyz); }
fn equilibriumPressureOf(c: Cell) -> f32 { return c.diagonal.w; }
fn totalEnergy(c: Cell) -> f32 { return c.mixed.w; }

// The midpoint of a step needs no T^{tau tau}, so that slot carries its safeguard bits to the stage that counts them.
fn withSafeguards(midpoint: Cell, bits: u32) -> Cell { return Cell(midpoint.flow, midpoint.diagonal, vec4f(midpoint.mixed.xyz, f32(bits))); }
fn safeguardsOf(midpoint: Cell) -> u32 { return u32(midpoint.mixed.w); }

// P / E
fn pressureOf(c: Cell) -> Sym {
  return Sym(c.diagonal.xyz + select(1.0 / 3.0, equilibriumPressureOf(c), MASSIVE), c.mixed.xyz);
}

fn energyMomentumOf(c: Cell) -> EnergyMomentum { return energyMomentum(energyOf(c), velocityOf(c), pressureOf(c)); }

// a + factor b
fn plus(a: Cell, factor: f32, b: Cell) -> Cell {
  return Cell(a.flow + factor * b.flow, a.diagonal + factor * b.diagonal, a.mixed + factor * b.mixed);
}

// E^(1/4), which is nearly T, is smoother than E, so that is what is interpolated.
fn rooted(c: Cell) -> Cell { return Cell(vec4f(velocityOf(c), sqrt(sqrt(energyOf(c)))), c.diagonal, c.mixed); }

fn unrooted(c: Cell) -> Cell {
  let square = c.flow.w * c.flow.w;
  return Cell(vec4f(velocityOf(c), square * square), c.diagonal, c.mixed);
}
