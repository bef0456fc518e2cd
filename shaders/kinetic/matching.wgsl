// #include eigen
// #include q-tables

// K / E = R^T R with R upper triangular; `anomaly` is 1 - tr K / E.
struct State { rDiagonal: vec3f, energy: f32, rMixed: vec3f, anomaly: f32, mass: f32 }
// `kappa` holds the eigenvalues along the three axes.
struct Matched { kappa: vec3f, lambda: f32, first: vec3f, fugacity: f32, second: vec3f, third: vec3f }

// The logarithm of the density falls about linearly in this function of mhat, which suits Newton's method.
fn dilutionOf(m: f32) -> f32 { return m * m / (m + 4.0); }
fn massOf(dilution: f32) -> f32 { return 0.5 * (dilution + sqrt(dilution * (dilution + 16.0))); }

fn matchState(state: State) -> Matched {
  let principal = eigenOfSquare(Sym(state.rDiagonal, state.rMixed));
  let k = principal.values;
  let massless = state.mass == 0.0 || state.anomaly < 2e-7;
  let wanted = log(vec3f(k.yz, max(state.anomaly, 2e-7)) / k.x);
  let logPressure = log(state.energy * k.x / (TWO_PI * tables.phaseSpace));
  let logMass = log(max(state.mass, 1e-30));
  let least = tabulatedMass(0.0);

  var x = vec3f(wanted.xy, select(wanted.z, -30.0, massless));
  var m = select(3.0, least, massless);
  // ln(lambda^4 a_1^2 fugacity), from P_1.
  var logSize = 0.0;
  for (var iteration = 0; iteration < 24; iteration++) {
    let q = logQ(vec4f(x, log(m)));
    let radial = radialFactors(m);
    logSize = logPressure - 0.5 * (x.x + x.y) - q.value.x - select(log(radial.x) - m, log(3.0), massless);
    let free = vec3f(1.0, 1.0, f32(!massless));
    let misfit = free * (wanted - x - q.value.yzw + q.value.x - vec3f(0.0, 0.0, log((m + 3.0) * radial.y / radial.x)));
    let j0 = free * (q.slope[0].yzw - q.slope[0].x) + vec3f(1.0, 0.0, 0.0);
    let j1 = free * (q.slope[1].yzw - q.slope[1].x) + vec3f(0.0, 1.0, 0.0);
    let j2 = free * (q.slope[2].yzw - q.slope[2].x) + vec3f(0.0, 0.0, 1.0);
    let inverse = mat3x3f(cross(j1, j2), cross(j2, j0), cross(j0, j1)) * (1.0 / dot(j0, cross(j1, j2)));
    var change = misfit * inverse;

    // The density fixes mhat, with the shape following it along `drift`.
    let radialSlope = m * vec3f((2.0 * m + 3.0) / radial.x, 1.0 / radial.y, 1.0 / (m + 3.0));
    let drift = (q.slope[3].x - q.slope[3].yzw - vec3f(0.0, 0.0, radialSlope.y + radialSlope.z - radialSlope.x)) * inverse;
    let byShape = vec3f(q.slope[0].x + 0.5, q.slope[1].x + 0.5, q.slope[2].x - 2.0);
    let byMass = min(q.slope[3].x + radialSlope.x - m - 2.0 * radialSlope.z + dot(byShape, drift), -0.02 * dilutionOf(m));
    let logFugacity = logSize - 4.0 * logMass + 2.0 * (x.z + log(m + 3.0)) - dot(byShape, change);
    let dilution = dilutionOf(m) * (1.0 + logFugacity / byMass * (2.0 - m / (m + 4.0)));
    let next = select(clamp(massOf(max(dilution, 0.0)), least, 36.0), m, massless);
    let massChange = (dilutionOf(next) / dilutionOf(m) - 1.0) / (2.0 - m / (m + 4.0));
    change += free * drift * massChange;
    let settled = largest(abs(change)) < 2e-3 && abs(massChange) * min(m, 1.0) < 2e-3;
    x += clamp(change, vec3f(-2.0), vec3f(2.0));
    x.z = select(clamp(x.z, wanted.z - 3.5, wanted.z + 1.0), x.z, massless);
    m = next;
    // Convergence is quadratic, so a small last step needs no check; its effect on the density is linear.
    logSize = select(
      logFugacity - byMass * massChange + 4.0 * logMass - 2.0 * (x.z + log(m + 3.0)),
      logSize - dot(byShape.xy, change.xy), massless);
    if (settled) { break; }
  }

  let inverseRatios = exp(-vec3f(0.0, x.xy));
  // Without mass the gauge is tr kappa = 3.
  var a = total(inverseRatios) / 3.0;
  var lambda = exp(0.25 * logSize) / sqrt(a);
  var fugacity = 1.0;
  if (!massless) {
    a = m * m * exp(-x.z) / (m + 3.0);
    lambda = state.mass / m;
    let logFugacity = logSize - 4.0 * log(lambda) - 2.0 * log(a);
    fugacity = exp(logFugacity);
    // Near m = 0 the density hangs on digits of 1 - tr K / E that f32 does not have. Take them from the density.
    if (abs(logFugacity) * state.anomaly < 2e-5 && m < 0.1) {
      lambda *= exp(0.25 * logFugacity);
      fugacity = 1.0;
    } else if (abs(logFugacity) < 1e-4) {
      fugacity = 1.0;
    }
  }
  return Matched(inverseRatios / a, lambda, principal.axes[0], fugacity, principal.axes[1], principal.axes[2]);
}
