// #include tensor

// G_kl = D_k u_l: its diagonal, (xy, xz, yz) and (yx, zx, zy).
struct Gradient { d: vec3f, upper: vec3f, lower: vec3f }

// F^{ijkl} G_kl in the eigenframe, where F_kl holds all of F.
fn contract(f: Sym, g: Gradient) -> Sym { return Sym(apply(f, g.d), f.o * (g.upper + g.lower)); }

// -theta K - K G - (K G)^T + F:G, the change of the kinetic pressures k under free streaming.
fn streaming(k: vec3f, f: Sym, g: Gradient) -> Sym {
  let fg = contract(f, g);
  return Sym(fg.d - k * (total(g.d) + 2.0 * g.d), fg.o - k.xxy * g.upper - k.yzz * g.lower);
}
