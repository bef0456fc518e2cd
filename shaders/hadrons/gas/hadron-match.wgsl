// #include eigen
// #include emitter
// #include medium
// #include rows
// #include task
// Finds the lambda, kappa and fugacity at which the hadron gas has an element's E and all six of its pressures.
//
// kappa shares its axes with P, and has the eigenvalues 1 / a_k. With r_k = 1 / (1 + a_k x^2), R = sqrt(r_1 r_2 r_3),
// C = fugacity sqrt(a_1 a_2 a_3) / (2 pi^2 (hbar c)^3), and the gas's weights w and u at beta = sqrt(1 + x^2) / lambda,
//   P_k = C lambda^4 a_k INT dx w R r_k        E - tr P = C lambda^2 INT dx u R
// These are the paper's Q-functions, summed over the species.

// (ln w, ln u) and their slopes, against ln beta.
@group(0) @binding(4) var radialTable: texture_storage_2d<rgba32float, read>;

// In units of E. A mean field can leave a total pressure negative, and massive particles cannot have tr P = E.
const LEAST_PRESSURE = 1e-3;
const GREATEST_TRACE = 0.98;
const NODES = 12;

// The logarithms of the three P_k / (E - tr P) and of (E - tr P) / fugacity, and their derivatives in ln a_l (one
// column each) and in ln lambda.
struct GasMoments { ratios: vec3f, ratiosByA: mat3x3f, ratiosByLambda: vec3f, anomaly: f32, anomalyByA: vec3f, anomalyByLambda: f32 }

fn radialWeights(logBeta: f32) -> vec4f {
  let point = clamp(round(logBeta / RADIAL_STEP), 0.0, RADIAL_POINTS - 1.0);
  let entry = textureLoad(radialTable, vec2i(i32(point), 0));
  return vec4f(exp(max(entry.xy + entry.zw * (logBeta - point * RADIAL_STEP), vec2f(-55.0))), entry.zw);
}

// The midpoint rule in t, with x = scale sinh t, converges exponentially.
fn gasMoments(logA: vec3f, logLambda: f32) -> GasMoments {
  let a = exp(logA);
  let tail = 1.0 + 16.0 * exp(logLambda) / gas.lightestMass;
  let scale = min(0.5, inverseSqrt(largest(a)));
  let step = log(2.0 * sqrt(tail * tail - 1.0) / scale) / f32(NODES);
  let growth = exp(vec2f(step, -step));
  var rising = sqrt(growth);

  var pressures = vec3f(0.0);
  var pressureSlopes = vec3f(0.0);
  var coupled = Sym();
  var anomaly = 0.0;
  var anomalySlope = 0.0;
  var anomalyByR = vec3f(0.0);
  for (var node = 0; node < NODES; node++) {
    let x = 0.5 * scale * (rising.x - rising.y);
    let r = 1.0 / (1.0 + a * x * x);
    let weights = radialWeights(0.5 * log(1.0 + x * x) - logLambda);
    let measure = (rising.x + rising.y) * sqrt(r.x * r.y * r.z);
    let pressure = measure * weights.x * r;
    pressures += pressure;
    pressureSlopes += pressure * weights.z;
    coupled = added(coupled, Sym(pressure * r, pressure.xxy * r.yzz));
    anomaly += measure * weights.y;
    anomalySlope += measure * weights.y * weights.w;
    anomalyByR += measure * weights.y * r;
    rising *= growth;
  }

  // d ln r_k / d ln a_k = r_k - 1
  let meanR = anomalyByR / anomaly;
  let own = 3.0 * coupled.d;
  var m: GasMoments;
  m.ratios = 2.0 * logLambda + logA + log(pressures / anomaly);
  m.ratiosByA = 0.5 * mat3x3f(
    vec3f(own.x, coupled.o.x, coupled.o.y) / pressures - meanR.x,
    vec3f(coupled.o.x, own.y, coupled.o.z) / pressures - meanR.y,
    vec3f(coupled.o.y, coupled.o.z, own.z) / pressures - meanR.z);
  m.ratiosByLambda = 2.0 - pressureSlopes / pressures + anomalySlope / anomaly;
  m.anomaly = 2.0 * logLambda + 0.5 * total(logA) + log(0.5 * scale * step * anomaly * PHASE_SPACE_FACTOR);
  m.anomalyByA = 0.5 * meanR;
  m.anomalyByLambda = 2.0 - anomalySlope / anomaly;
  return m;
}

struct GasMatch { a: vec3f, lambda: f32, fugacity: f32, settled: bool }

// Newton's method. The fugacity is 1 unless lambda would leave `range`. `pressures` are over E.
fn matchGas(energy: f32, pressures: vec3f, start: f32, range: vec2f) -> GasMatch {
  let rest = 1.0 - total(pressures);
  let ratios = log(pressures / rest);
  let anomaly = log(energy * rest);
  let logRange = log(range);
  var logLambda = clamp(log(start), logRange.x, logRange.y);
  // A thermal gas of hadrons has P / (E - tr P) near 1/3.
  var logA = ratios + 1.1;
  var logFugacity = 0.0;
  var settled = false;
  for (var round = 0; round < 40 && !settled; round++) {
    let m = gasMoments(logA, logLambda);
    let j = m.ratiosByA;
    let cofactors = mat3x3f(cross(j[1], j[2]), cross(j[2], j[0]), cross(j[0], j[1]));
    let inverse = cofactors * (1.0 / dot(j[0], cofactors[0]));
    // The change of ln a that meets the ratios, and what a change of ln lambda adds to it.
    let atFixedLambda = (ratios - m.ratios) * inverse;
    let perLambda = -(m.ratiosByLambda * inverse);
    let lacking = anomaly - m.anomaly - dot(m.anomalyByA, atFixedLambda);
    let slope = max(m.anomalyByLambda + dot(m.anomalyByA, perLambda), 1e-2);
    let lambdaStep = clamp(logLambda + clamp(lacking / slope, -0.4, 0.4), logRange.x, logRange.y) - logLambda;
    let aStep = atFixedLambda + perLambda * lambdaStep;
    logLambda += lambdaStep;
    logA += clamp(aStep, vec3f(-1.5), vec3f(1.5));
    logFugacity = lacking - slope * lambdaStep;
    settled = max(largest(abs(aStep)), 3.0 * abs(lambdaStep)) < 0.01;
  }
  return GasMatch(exp(logA), exp(logLambda), exp(logFugacity), settled);
}

@compute @workgroup_size(64)
fn matchElements(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let e = elementAt(id.x);
  let principal = eigen(times(1.0 / e.energy, e.pressure));
  let raised = max(principal.values, vec3f(LEAST_PRESSURE));
  let pressures = raised * min(GREATEST_TRACE / total(raised), 1.0);
  let adjusted = principal.values.z < LEAST_PRESSURE || total(raised) > GREATEST_TRACE;

  let temperature = kinetics(e.energy).temperature;
  let range = vec2f(gas.coldest, clamp(gas.lambdaLimit * temperature, gas.coldest, gas.hottest));
  let found = matchGas(e.energy, pressures, temperature, range);
  let stretch = compose(sqrt(found.a), principal.axes);
  let normal = restNormal(e);
  let level = levelAbove(found.lambda);
  let density = found.fugacity * sqrt(found.a.x * found.a.y * found.a.z) * thermal[level];
  let safeguards = select(0u, ADJUSTED, adjusted) | select(UNSETTLED, 0u, found.settled);
  emitters[id.x] = Emitter(stretch.d, found.lambda, stretch.o, found.fugacity, normal, level, density * fluxBound(normal), safeguards);
}
