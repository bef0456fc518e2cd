// #include matching
// #include medium
// #include rows

// R with R^T R = s. No pivot is taken below 1e-7.
fn cholesky(s: Sym) -> Sym {
  let x = sqrt(max(s.d.x, 1e-7));
  let first = s.o.xy / x;
  let y = sqrt(max(s.d.y - first.x * first.x, 1e-7));
  let yz = (s.o.z - first.x * first.y) / y;
  return Sym(vec3f(x, y, sqrt(max(s.d.z - first.y * first.y - yz * yz, 1e-7))), vec3f(first, yz));
}

// The medium's own distribution in an element. The quasiparticles have E - B and P + B.
fn distributionOf(e: Element) -> Matched {
  let nu = nuAt(e.energy, e.baryons);
  let bag = e.energy * equilibrium(e.energy, nu).bag;
  let energy = e.energy - bag;
  let pressure = times(1.0 / energy, shifted(e.pressure, bag));
  let mass = sqrt(sqrt(energy / tables.phaseSpace)) * exp(-0.25 * kinetics(e.energy, nu).logDensity);
  let r = cholesky(pressure);
  return matchState(State(r.d, energy, r.o, 1.0 - total(pressure.d), select(0.0, mass, MASSIVE)));
}
