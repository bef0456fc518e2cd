// Every observable, in the order of the tables. A new one goes last, so that a script that counts columns keeps working.

import type { Config } from "../config/schema.js";
import type { Factor } from "../config/selections.js";
import { InputError } from "../errors.js";
import { CHARGES } from "../hadrons/counting/families.js";
import { FLOW, FLOW_AGAINST_ETA, FLOW_AGAINST_PT, HIGHER_FLOW, LONGITUDINAL_FLOW } from "./flow.js";
import { PT_CORRELATIONS, PT_FLUCTUATION, RADIAL_FLOW } from "./mean-pt.js";
import { EVENT, meanOf, type Observable } from "./observable.js";
import { RADIATION } from "./radiation.js";
import { FEMTOSCOPY } from "./radii.js";
import { SPIN, SPIN_CURVES } from "./spin.js";
import { LONGITUDINAL, SPECTRA, YIELDS } from "./yields.js";

export const BUILT_IN: Observable[] = [
  ...YIELDS,
  ...FLOW,
  PT_FLUCTUATION,
  ...SPIN,
  ...HIGHER_FLOW,
  ...PT_CORRELATIONS,
  ...SPECTRA,
  ...FLOW_AGAINST_PT,
  ...LONGITUDINAL,
  FLOW_AGAINST_ETA,
  ...FEMTOSCOPY,
  ...SPIN_CURVES,
  RADIAL_FLOW,
  ...LONGITUDINAL_FLOW,
  ...RADIATION,
];

/** What the hadrons' counting has to find for them. */
export const BUILT_IN_CORRELATORS: Record<string, Factor[]> = Object.assign(
  {},
  ...BUILT_IN.map((one) => one.correlators),
);

/** A user's correlator. Each event weighs as its tuples. */
const ownCorrelator = (name: string): Observable => ({
  name,
  quantity: name,
  member: name,
  standsAlone: true,
  statistic: meanOf(name, EVENT, `tuples/${name}`),
  joins: {},
  plot: name,
});

const ownNames = (config?: Config): string[] => Object.keys(config?.hadrons?.correlators ?? {});

export const catalogueOf = (config?: Config): Observable[] => [...BUILT_IN, ...ownNames(config).map(ownCorrelator)];

const BY_NAME = new Map<string, Observable[]>();
for (const one of BUILT_IN) BY_NAME.set(one.name, [...(BY_NAME.get(one.name) ?? []), one]);

/** The scalar of this name, and its curves. */
export const observablesNamed = (name: string): Observable[] => BY_NAME.get(name) ?? [];

/** That of a row of a table. Any other name is a user's correlator. */
export function observableOf({ observable, x_name }: { observable: string; x_name?: string }): Observable {
  const named = observablesNamed(observable);
  return named.find(({ axis }) => axis?.name === x_name) ?? named[0] ?? ownCorrelator(observable);
}

/** The same observable for another kind of hadron. */
export const forKind = ({ quantity, axis }: Observable, kind?: string): Observable | undefined =>
  BUILT_IN.find((one) => one.kind === kind && one.quantity === quantity && one.axis?.name === axis?.name);

/** Of an observable of one charge. */
export function withBothCharges(observable: Observable): Observable | undefined {
  const family = CHARGES.find(({ name }) => name === observable.kind)?.family;
  return family && forKind(observable, family);
}

/** What else an event's `hadrons` and its row of events.csv have. */
const RESERVED =
  /^(samples|count|undecayed|v1\{2\}|event|status|error|steps|centrality|opacity|participants|Lambdas|(energy|negative|adjusted|unsettled|collisions|lost|surface|net|initial|impact|eccentricity|final|transverse|momentum|touched|limited|added|baryon)_(ratio|\w*fraction|elements|elastic|formation|annihilation|exchange|baryons|strangeness|charge|entropy|energy|parameter|[234]|time|anisotropy|boundary|hot_cells|number)|.* .*|.*\))$/;

export function checkOwnNames(config: Config, source: string): void {
  const taken = ownNames(config).find((name) => BY_NAME.has(name) || RESERVED.test(name));
  if (taken)
    throw new InputError(
      `${source}: hadrons.correlators.${taken}: choose another name, which no built-in result has, and without spaces or parentheses`,
    );
}
