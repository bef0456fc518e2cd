// The Taylor tables of src/kinetic/taylor-tables.ts. A lattice is (first, spacing, count).
struct Tables { ratio: vec3f, order: i32, velocity: vec3f, terms: i32, mass: vec3f, phaseSpace: f32 }
@group(0) @binding(21) var<uniform> tables: Tables;
// The terms of EXPANSIONS_IN_ROW expansion points stand in each row.
@group(0) @binding(22) var coefficients: texture_storage_2d<rgba32float, read>;
const EXPANSIONS_IN_ROW = 4;

// ln (I_1, I_2, I_3, J), and in column i their derivatives in variable i.
struct LogQ { value: vec4f, slope: mat4x4f }

// x = (ln a_2/a_1, ln a_3/a_1, ln(mhat^2 / (a_1 (mhat + 3))), ln mhat). Beyond the lattice the logarithms go on linearly.
fn logQ(x: vec4f) -> LogQ {
  let lattice = transpose(mat4x3f(tables.ratio, tables.ratio, tables.velocity, tables.mass));
  let place = (x - lattice[0]) / lattice[1];
  var point = clamp(round(place), vec4f(0.0), lattice[2] - 1.0);
  point.y = max(point.x, point.y);
  let d = clamp(place - point, vec4f(-0.5), vec4f(0.5)) * lattice[1];
  // Products of whole numbers are exact; quotients need not be.
  let pairs = 0.5 * tables.ratio.z * (tables.ratio.z + 1.0);
  let expansion = (point.z * tables.mass.z + point.w) * pairs + 0.5 * point.y * (point.y + 1.0) + point.x;

  // Horner's rule in four variables, carrying the derivatives along.
  var at = vec2i((i32(expansion) % EXPANSIONS_IN_ROW + 1) * tables.terms, i32(expansion) / i32(EXPANSIONS_IN_ROW));
  var q = LogQ();
  for (var i = tables.order; i >= 0; i--) {
    var cubic = mat4x4f();
    for (var j = tables.order - i; j >= 0; j--) {
      var quadratic = mat3x4f();
      for (var k = tables.order - i - j; k >= 0; k--) {
        var linear = mat2x4f();
        for (var l = tables.order - i - j - k; l >= 0; l--) {
          at.x--;
          linear = linear * d.w + mat2x4f(textureLoad(coefficients, at), linear[0]);
        }
        quadratic = quadratic * d.z + mat3x4f(linear[0], quadratic[0], linear[1]);
      }
      cubic = cubic * d.y + mat4x4f(quadratic[0], cubic[0], quadratic[1], quadratic[2]);
    }
    q = LogQ(q.value * d.x + cubic[0], q.slope * d.x + mat4x4f(q.value, cubic[1], cubic[2], cubic[3]));
  }
  let beyond = (place - point) * lattice[1] - d;
  return LogQ(q.value + q.slope * vec4f(beyond.xy, max(beyond.z, 0.0), 0.0), q.slope);
}

// At fixed mhat^2 / a_1 nothing depends on an mhat below the table's.
fn tabulatedMass(mhat: f32) -> f32 { return max(mhat, exp(tables.mass.x - 0.5 * tables.mass.y)); }

// The Boltzmann W and U at mhat, without their exp(-mhat).
fn radialFactors(mhat: f32) -> vec2f { return vec2f(mhat * (mhat + 3.0) + 3.0, mhat + 1.0); }

const TWO_PI = 6.283185307;
