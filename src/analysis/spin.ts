// The polarisation. Each event weighs as its Lambdas.

import { EVENT, meanOf, type Observable } from "./observable.js";

const GLOBAL = { name: "P_H_Lambda", quantity: "Global polarisation P_H", member: "Λ" };
const SINE = { name: "P_z_sin2", quantity: "⟨P_z sin 2(φ − Ψ₂)⟩", member: "Λ + Λ̄" };
const joins = { per: "dN_dy_Lambda" };

export const SPIN: Observable[] = [GLOBAL, { ...GLOBAL, name: "P_H_Lambda_bar", member: "Λ̄" }, SINE].map((one) => ({
  ...one,
  statistic: meanOf(one.name, EVENT, "Lambdas"),
  joins,
  plot: "Polarisation",
}));

function against(x: "pT" | "phi", one: typeof GLOBAL): Observable {
  const column = `${one.name}(${x})`;
  const centre = x === "pT" ? meanOf(`${column} centres`, EVENT, `${column} weights`) : undefined;
  const axis = { name: x, edges: `${column} edges`, centre };
  return { ...one, axis, statistic: meanOf(column, EVENT, `${column} weights`), joins, plot: column };
}

export const SPIN_CURVES: Observable[] = [
  against("pT", GLOBAL),
  against("pT", SINE),
  against("phi", GLOBAL),
  against("phi", { ...SINE, name: "P_z", quantity: "P_z" }),
];
