// #include frame
// A cell is three vec4, one for each texture:
//   flow     = (u, E)
//   diagonal = (pi_xx, pi_yy, pi_zz, P_eq / E)
//   mixed    = (pi_xy, pi_xz, pi_yz, T^{tau tau})
// with pi = (P - P_eq) / E in the rest frame. Keeping T^{tau tau} itself conserves energy to rounding.
struct Cell { flow: vec4f, diagonal: vec4f, mixed: vec4f }

@group(0) @binding(4) var stateFlow: texture_2d<f32>;
@group(0) @binding(5) var stateDiagonal: texture_2d<f32>;
@group(0) @binding(6) var stateMixed: texture_2d<f32>;
// The state at the start of the step.
@group(0) @binding(7) var baseFlow: texture_2d<f32>;
@group(0) @binding(8) var baseDiagonal: texture_2d<f32>;
@group(0) @binding(9) var baseMixed: texture_2d<f32>;

fn loadState(at: vec2i) -> Cell {
  return Cell(textureLoad(stateFlow, at, 0), textureLoad(stateDiagonal, at, 0), textureLoad(stateMixed, at, 0));
}

fn loadBase(at: vec2i) -> Cell {
  return Cell(textureLoad(baseFlow, at, 0), textureLoad(baseDiagonal, at, 0), textureLoad(baseMixed, at, 0));
}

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
