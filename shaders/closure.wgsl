// #include tensor
// The polynomials come from tables/closure.json; src/kinetic/closure.ts defines their variables.

// F_kl / (E - B) from the sorted kinetic pressures k = K / (E - B) and ln((E - B) / N m^4).
fn closure(pressures: vec3f, logDensity: f32) -> Sym {
  let k = max(pressures, vec3f(1e-7));
  let t = min(total(k), 1.0);
  let rest = select(0.0, 1.0 - t, MASSIVE);
  let shape = 2.0 * sqrt(vec3f(sqrt(k.y / k.x), k.z / k.y, rest)) - 1.0;
  let gap = max(rest, 1e-6);
  let deficit = max(0.5 * log(k.x * k.y * k.z / (gap * gap * gap * gap)) + densestTable(shape).x - logDensity, 0.0);
  let variables = vec4f(shape, deficit / (deficit + 2.0));
  let scale = select(1.0, t, MASSIVE);
  let o = scale * k.yzz * mixedTable(variables);
  let rows = scale * k * (1.0 + rest * rowTable(variables));
  return Sym(rows - o.xxy - o.yzz, o);
}
