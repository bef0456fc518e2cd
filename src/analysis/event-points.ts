import { BUILT_IN } from "./catalogue.js";
import { type CurvePoint, Estimator } from "./estimator.js";
import { type Emitted, eventSums } from "./event-sums.js";

const CURVES = BUILT_IN.filter(({ axis, ensembleOnly }) => axis && !ensembleOnly);

/** The curves of one event are those of a class that has no other. */
export function eventPoints(emitted: Emitted): CurvePoint[] {
  const estimator = new Estimator(CURVES, 0, 1);
  estimator.add({ sums: eventSums(emitted) });
  return estimator.points().map(({ error, ...point }) => point);
}
