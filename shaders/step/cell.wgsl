// #include frame
// src/solver/cell-layout.ts says what these hold, and writes their accessors: velocityOf, energyOf and so on.
struct Cell { flow: vec4f, diagonal: vec4f, mixed: vec4f, kept: vec2f }

// Storage textures, because a sampled one costs a software adapter twice as much to read.
@group(0) @binding(4) var stateCells: texture_storage_2d_array<rgba32float, read>;
// The state at the start of the step.
@group(0) @binding(7) var baseCells: texture_storage_2d_array<rgba32float, read>;

fn loadState(at: vec2i) -> Cell {
  var c = Cell(textureLoad(stateCells, at, FLOW), textureLoad(stateCells, at, DIAGONAL), textureLoad(stateCells, at, MIXED), vec2f(0.0));
  if (BARYONS) { c.kept = textureLoad(stateCells, at, KEPT).xy; }
  return c;
}

fn loadBase(at: vec2i) -> Cell {
  var c = Cell(textureLoad(baseCells, at, FLOW), textureLoad(baseCells, at, DIAGONAL), textureLoad(baseCells, at, MIXED), vec2f(0.0));
  if (BARYONS) { c.kept = textureLoad(baseCells, at, KEPT).xy; }
  return c;
}

fn stateEnergy(at: vec2i) -> f32 { return textureLoad(stateCells, at, FLOW).w; }
fn baseEnergy(at: vec2i) -> f32 { return textureLoad(baseCells, at, FLOW).w; }

fn deviationOf(c: Cell) -> Sym { return Sym(diagonalDeviationOf(c), mixedDeviationOf(c)); }
fn baryonDensityOf(c: Cell) -> f32 { return nuOf(c) * sqrt(energyOf(c)) * sqrt(sqrt(energyOf(c))); }

fn withTotalEnergy(c: Cell, energy: f32) -> Cell {
  return Cell(c.flow, c.diagonal, vec4f(c.mixed.xyz, select(energy, c.mixed.w, BARYONS)), vec2f(energy, c.kept.y));
}

// The midpoint of a step needs no T^{tau tau}, so that slot carries its safeguard bits to the stage that counts them.
fn withSafeguards(midpoint: Cell, bits: u32) -> Cell { return withTotalEnergy(midpoint, f32(bits)); }
fn safeguardsOf(midpoint: Cell) -> u32 { return u32(totalEnergyOf(midpoint)); }

// P / E
fn pressureOf(c: Cell) -> Sym {
  return Sym(c.diagonal.xyz + select(1.0 / 3.0, equilibriumPressureOf(c), MASSIVE), c.mixed.xyz);
}

fn energyMomentumOf(c: Cell) -> EnergyMomentum { return energyMomentum(energyOf(c), velocityOf(c), pressureOf(c)); }

// a + factor b
fn plus(a: Cell, factor: f32, b: Cell) -> Cell {
  return Cell(a.flow + factor * b.flow, a.diagonal + factor * b.diagonal, a.mixed + factor * b.mixed, a.kept);
}

// E^(1/4), which is nearly T, is smoother than E, so that is what is interpolated.
fn rooted(c: Cell) -> Cell { return Cell(vec4f(velocityOf(c), sqrt(sqrt(energyOf(c)))), c.diagonal, c.mixed, c.kept); }

fn unrooted(c: Cell) -> Cell {
  let square = c.flow.w * c.flow.w;
  return Cell(vec4f(velocityOf(c), square * square), c.diagonal, c.mixed, c.kept);
}
