// How tables and plots write an observable.

import { observableOf } from "../analysis/catalogue.js";

/** Observables of one `quantity`, which has its unit, share a plot. `member` tells them apart. */
export function notationOf(observable: string): { quantity: string; member: string } {
  const { quantity, unit, member } = observableOf({ observable });
  return { quantity: unit ? `${quantity} (${unit})` : quantity, member };
}

/** For a table, which has no subscripts. */
export function plainSymbol(observable: string): string {
  const { quantity, member } = notationOf(observable);
  const { standsAlone } = observableOf({ observable });
  return (standsAlone ? member : `${quantity.replace(" of rarer hadrons", "")}, ${member}`).replaceAll(
    "_",
    quantity === member ? "_" : "",
  );
}

export const axisLabel = (name: string): string =>
  ({ pT: "p_T (GeV)", kT: "k_T (GeV)", M: "M (GeV)", eta: "η", phi: "φ − Ψ₂" })[name] ?? name;
