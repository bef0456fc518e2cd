// #include tensor
// The polynomials come from tables/closure.json; src/kinetic/closure.ts defines their variables.

// F_kl / (E - B) from the sorted kinetic pressures k = K / (E - B) and ln((E - B) / N m^4).
fn closure(pressures: vec3f, logDensity: f32) -> Sym {
  let k = max(pressures, vec3f(1e-7));
  let t = min(total(k), 1.0);
  let shape = 2.0 * sqrt(vec3f(sqrt(k.y / k.x), k.z / k.y, 1.0 - t)) - 1.0;
  let mixed = k.yzz * masslessTable(shape.xy);
  let diagonal = k - mixed.xxy - mixed.yzz;
  if (!MASSIVE) { return Sym(diagonal, mixed); }

  let rest = max(1.0 - t, 1e-6);
  let deficit = max(0.5 * log(k.x * k.y * k.z / (rest * rest * rest * rest)) + densestTable(shape).x - logDensity, 0.0);
  let variables = vec4f(2.0 * sqrt(k.y / k.x) - 1.0, shape.yz, deficit / (deficit + 1.5));
  return Sym(t * (diagonal + rest * k * diagonalTable(variables)), t * (mixed + rest * k.yzz * mixedTable(variables)));
}
