import type { CurvePoint, EventCurve, HadronTables } from "../hadrons/counting/observables.js";
import { binOf, curvesOf, differentialFlow } from "../hadrons/counting/observables.js";
import type { Estimate } from "../math/estimates.js";
import { meanFromSums } from "../math/estimates.js";

/** Running sums over events, for each bin of a curve and for its reference flow. */
interface CurveSums {
  curve: EventCurve;
  count: number;
  values: Float64Array;
  squares: Float64Array;
  withReference: Float64Array;
  reference: number;
  referenceSquares: number;
}

/** v = d / sqrt(c) moves as (delta d - d delta c / 2c) / sqrt(c). */
function flowIn(
  { count, values, squares, withReference, reference, referenceSquares }: CurveSums,
  bin: number,
): Estimate {
  const value = differentialFlow(values[bin] / count, reference / count);
  if (value === undefined) return {};
  const slope = values[bin] / (2 * reference);
  const combined = meanFromSums(
    count,
    values[bin] - slope * reference,
    squares[bin] - 2 * slope * withReference[bin] + slope ** 2 * referenceSquares,
  );
  return { value, error: combined.error === undefined ? undefined : combined.error / Math.sqrt(reference / count) };
}

/** The spectra, the flow against p_T and the distributions in eta of one class, in memory that does not grow. */
export class CurveClass {
  private readonly sums = new Map<string, CurveSums>();

  add(tables: HadronTables): void {
    for (const curve of curvesOf(tables)) {
      const zeros = (): Float64Array => new Float64Array(curve.values.length);
      const sums = this.sums.get(curve.observable) ?? {
        curve,
        count: 0,
        values: zeros(),
        squares: zeros(),
        withReference: zeros(),
        reference: 0,
        referenceSquares: 0,
      };
      this.sums.set(curve.observable, sums);
      const { reference = 0, values } = curve;
      sums.count++;
      sums.reference += reference;
      sums.referenceSquares += reference * reference;
      for (let bin = 0; bin < values.length; bin++) {
        sums.values[bin] += values[bin];
        sums.squares[bin] += values[bin] ** 2;
        sums.withReference[bin] += values[bin] * reference;
      }
    }
  }

  points(): CurvePoint[] {
    return [...this.sums.values()].flatMap((sums) =>
      sums.curve.values.map((_, bin) => {
        const { value, error } =
          sums.curve.reference === undefined
            ? meanFromSums(sums.count, sums.values[bin], sums.squares[bin])
            : flowIn(sums, bin);
        return { observable: sums.curve.observable, ...binOf(sums.curve, bin), value, error };
      }),
    );
  }
}
