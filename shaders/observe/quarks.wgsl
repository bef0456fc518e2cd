// #include eigen
// Massless quarks with f = 1 / (exp(|a^-1 p| / T) + 1), whose pressures have a given shape, and whose energy density is
// that of equilibrium at T. `stretch` is a, and `shrink` its inverse.
struct Quarks { stretch: Sym, shrink: Sym, volume: f32, temperature: f32 }

// With x = a^2 of at most 1: P_i ~ x_i INT t dt / ((t + x_i) sqrt((t + x_1)(t + x_2)(t + x_3))). They add up to 4 <|a n|>.
// The trapezoid rule in ln t, whose tail is a geometric series.
fn principalIntegrals(x: vec3f) -> vec3f {
  var all = vec3f(0.0);
  var t = exp(-11.0);
  for (var n = 0; n < 11; n++) {
    let shifted = t + x;
    all += t * t * inverseSqrt(shifted.x * shifted.y * shifted.z) / shifted;
    t *= exp(2.0);
  }
  return 2.0 * x * (all + inverseSqrt(t) / (1.0 - exp(-1.0)));
}

fn quarksWith(pressure: Sym, temperature: f32) -> Quarks {
  let principal = eigen(pressure);
  let wanted = max(principal.values / largest(principal.values), vec3f(1e-4));
  var x = wanted;
  // P_i is nearly proportional to x_i^0.85.
  for (var n = 0; n < 3; n++) {
    x *= pow(wanted / principalIntegrals(x), vec3f(1.18));
    x /= largest(x);
  }
  let shape = sqrt(x);
  let a = shape * pow(shape.x * shape.y * shape.z * total(principalIntegrals(x)) / 4.0, -0.25);
  return Quarks(compose(a, principal.axes), compose(1.0 / a, principal.axes), a.x * a.y * a.z, temperature);
}

fn equilibriumQuarks(temperature: f32) -> Quarks {
  let one = Sym(vec3f(1.0), vec3f(0.0));
  return Quarks(one, one, 1.0, temperature);
}

fn fermi(x: f32) -> f32 {
  let small = exp(-min(x, 80.0));
  return small / (1.0 + small);
}
