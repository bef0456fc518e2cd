// #include chemistry
// #include eigen
// #include medium
// #include rows
// #include task
// Finds the lambda, kappa and fugacity at which the hadron gas has an element's E and all six of its pressures.
//
// kappa shares its axes with P, and has the eigenvalues 1 / a_k. With r_k = 1 / (1 + a_k x^2), R = sqrt(r_1 r_2 r_3),
// C = fugacity sqrt(a_1 a_2 a_3) / (2 pi^2 (hbar c)^3), and the gas's weights w and u at beta = sqrt(1 + x^2) / lambda,
//   P_k = C lambda^4 a_k INT dx w R r_k        E - tr P = C lambda^2 INT dx u R
// These are the paper's Q-functions, summed over the species.

// (ln w, ln u) and their slopes, against ln beta. With baryons each of the four is a row, and has the four families.
@group(0) @binding(4) var radialTable: texture_storage_2d<rgba32float, read>;

// In units of E. A mean field can leave a total pressure negative, and massive particles cannot have tr P = E.
const LEAST_PRESSURE = 1e-3;
const GREATEST_TRACE = 0.98;
const NODES = 12;
// In GeV: the least energy for each baryon, beside what its pressure needs.
const BARYON_ENERGY = 1.0;

// The logarithms of the three P_k / (E - tr P) and of (E - tr P) / fugacity, and their derivatives in ln a_l (one
// column each), in ln lambda and in ln fugacity. The chemistry follows each change, so that n stays as it is.
struct GasMoments {
  ratios: vec3f,
  ratiosByA: mat3x3f,
  ratiosByLambda: vec3f,
  ratiosByFugacity: vec3f,
  anomaly: f32,
  anomalyByA: vec3f,
  anomalyByLambda: f32,
  anomalyByFugacity: f32,
}

// (w, u), the slopes of their logarithms in ln beta, and those in ln scale.
struct Weights { values: vec2f, slopes: vec2f, byScale: vec2f }

fn radialWeights(logBeta: f32, c: Chemistry) -> Weights {
  let point = clamp(round(logBeta / RADIAL_STEP), 0.0, RADIAL_POINTS - 1.0);
  let beyond = logBeta - point * RADIAL_STEP;
  let entry = textureLoad(radialTable, vec2i(i32(point), 0));
  if (!BARYONS) { return Weights(exp(max(entry.xy + entry.zw * beyond, vec2f(-55.0))), entry.zw, vec2f(0.0)); }
  let wSlopes = textureLoad(radialTable, vec2i(i32(point), 2));
  let uSlopes = textureLoad(radialTable, vec2i(i32(point), 3));
  let w = exp(max(entry + wSlopes * beyond + c.logFactors, vec4f(-55.0)));
  let u = exp(max(textureLoad(radialTable, vec2i(i32(point), 1)) + uSlopes * beyond + c.logFactors, vec4f(-55.0)));
  let values = vec4f(1.0) * mat2x4f(w, u);
  let slopes = vec2f(dot(w, wSlopes - c.factorsByLambda), dot(u, uSlopes - c.factorsByLambda));
  return Weights(values, slopes / values, c.factorsByScale * mat2x4f(w, u) / values);
}

// The midpoint rule in t, with x = scale sinh t, converges exponentially.
fn gasMoments(logA: vec3f, logLambda: f32, c: Chemistry) -> GasMoments {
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
  var byScale = vec4f(0.0);
  for (var node = 0; node < NODES; node++) {
    let x = 0.5 * scale * (rising.x - rising.y);
    let r = 1.0 / (1.0 + a * x * x);
    let weights = radialWeights(0.5 * log(1.0 + x * x) - logLambda, c);
    let measure = (rising.x + rising.y) * sqrt(r.x * r.y * r.z);
    let pressure = measure * weights.values.x * r;
    pressures += pressure;
    pressureSlopes += pressure * weights.slopes.x;
    coupled = added(coupled, Sym(pressure * r, pressure.xxy * r.yzz));
    anomaly += measure * weights.values.y;
    anomalySlope += measure * weights.values.y * weights.slopes.y;
    anomalyByR += measure * weights.values.y * r;
    byScale += vec4f(pressure * weights.byScale.x, measure * weights.values.y * weights.byScale.y);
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
  m.anomalyByA = 0.5 * (meanR + byScale.w / anomaly);
  m.anomalyByFugacity = max(1.0 + byScale.w / anomaly, 0.02);
  m.ratiosByFugacity = byScale.xyz / pressures - byScale.w / anomaly;
  m.ratiosByA += 0.5 * mat3x3f(m.ratiosByFugacity, m.ratiosByFugacity, m.ratiosByFugacity);
  m.anomalyByLambda = 2.0 - anomalySlope / anomaly;
  return m;
}

struct GasMatch { a: vec3f, lambda: f32, fugacity: f32, potentials: vec3f, settled: bool }

// Newton's method. The fugacity is 1 unless lambda would leave `range`. `pressures` are over E.
fn matchGas(energy: f32, pressures: vec3f, baryons: f32, start: f32, range: vec2f) -> GasMatch {
  let rest = 1.0 - total(pressures);
  let ratios = log(pressures / rest);
  let anomaly = log(energy * rest);
  let logRange = log(range);
  var logLambda = clamp(log(start), logRange.x, logRange.y);
  // A thermal gas of hadrons has P / (E - tr P) near 1/3.
  var logA = ratios + 1.1;
  var logFugacity = 0.0;
  var potentials = vec3f(0.0);
  if (BARYONS) {
    logA = ratios - total(ratios) / 3.0;
    potentials = firstPotentials(baryons, logLambda);
  }
  var settled = false;
  for (var round = 0; round < 40 && !settled; round++) {
    var c = Chemistry();
    if (BARYONS) { c = chemistry(baryons * exp(-logFugacity - 0.5 * total(logA)), logLambda, potentials); }
    let m = gasMoments(logA, logLambda, c);
    let j = m.ratiosByA;
    let cofactors = mat3x3f(cross(j[1], j[2]), cross(j[2], j[0]), cross(j[0], j[1]));
    let inverse = cofactors * (1.0 / dot(j[0], cofactors[0]));
    // The change of ln a that meets the ratios, and what changes of ln lambda and ln fugacity add to it.
    let atFixedLambda = (ratios - m.ratios) * inverse;
    let perLambda = -(m.ratiosByLambda * inverse);
    let perFugacity = -(m.ratiosByFugacity * inverse);
    let slope = max(m.anomalyByLambda + dot(m.anomalyByA, perLambda), 1e-2);
    let fugacitySlope = max(m.anomalyByFugacity + dot(m.anomalyByA, perFugacity), 1e-2);
    // What the anomaly would lack at a fugacity of 1.
    let lacking = anomaly - m.anomaly - dot(m.anomalyByA, atFixedLambda) + (fugacitySlope - 1.0) * logFugacity;
    let lambdaStep = clamp(logLambda + clamp(lacking / slope, -0.4, 0.4), logRange.x, logRange.y) - logLambda;
    let fugacityStep = (lacking - slope * lambdaStep) / fugacitySlope - logFugacity;
    let aStep = atFixedLambda + perLambda * lambdaStep + perFugacity * fugacityStep;
    let largestStep = max(largest(abs(aStep)), max(3.0 * abs(lambdaStep), select(0.0, 0.5 * abs(fugacityStep), BARYONS)));
    // The chemistry makes the equations far from linear.
    let damping = select(1.0, 0.7 / max(largestStep, 0.7), BARYONS);
    logLambda += damping * lambdaStep;
    logA += clamp(damping * aStep, vec3f(-1.5), vec3f(1.5));
    logFugacity += damping * fugacityStep;
    potentials = c.potentials + damping * (c.potentialsByLambda * lambdaStep + c.potentialsByScale * (fugacityStep + 0.5 * total(aStep)));
    settled = largestStep < 0.01 && (c.settled || !BARYONS);
  }
  return GasMatch(exp(logA), exp(logLambda), exp(logFugacity), potentials, settled);
}

fn temperatureIn(e: Element) -> f32 { return kinetics(e.energy, nuAt(e.energy, e.baryons)).temperature; }

@compute @workgroup_size(64)
fn matchElements(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let e = elementAt(id.x);
  let principal = eigen(times(1.0 / e.energy, e.pressure));
  let raised = max(principal.values, vec3f(LEAST_PRESSURE));
  let allowed = raised * min(GREATEST_TRACE / total(raised), 1.0);
  // Baryons that have too little energy for their mass and their pressure get it: their number comes first.
  let energy = max(e.energy, BARYON_ENERGY * abs(e.baryons) + select(0.0, 0.8 * e.energy * total(allowed), BARYONS));
  let adjusted = principal.values.z < LEAST_PRESSURE || total(raised) > GREATEST_TRACE || energy > e.energy;

  let temperature = temperatureIn(e);
  let range = vec2f(gas.coldest, clamp(gas.lambdaLimit * temperature, gas.coldest, gas.hottest));
  let found = matchGas(energy, allowed * select(1.0, e.energy / energy, BARYONS), e.baryons, temperature, range);
  let stretch = compose(sqrt(found.a), principal.axes);
  let normal = restNormal(e);
  let level = levelAbove(found.lambda);
  let scale = found.fugacity * sqrt(found.a.x * found.a.y * found.a.z);
  let candidates = scale * candidateDensity(level, found.potentials) * fluxBound(normal);
  let safeguards = select(0u, ADJUSTED, adjusted) | select(UNSETTLED, 0u, found.settled);
  emitters[id.x] = Emitter(stretch.d, found.lambda, stretch.o, found.fugacity, normal, found.potentials, level, candidates, scale, safeguards);
}

// For other programs: the chemical potentials, in GeV, of the gas in equilibrium at an element's T and n.
@compute @workgroup_size(64)
fn equilibrateElements(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= task.count) { return; }
  let e = elementAt(id.x);
  let temperature = max(temperatureIn(e), gas.coldest);
  emitters[id.x].potentials = temperature * equilibriumPotentials(e.baryons, temperature);
}
