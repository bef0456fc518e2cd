import type { CurvePoint, EventCurve } from "../hadrons/counting/curves.js";
import { binOf } from "../hadrons/counting/curves.js";
import type { ClassMembership } from "../initial/glauber/centrality-sample.js";
import type { Estimate } from "../math/estimates.js";
import { widened } from "../math/estimates.js";
import { sum } from "../math/numerics.js";
import type { Centrality } from "./members.js";

/** Every point of a curve is (a / b) / sqrt(c / d), with sums over the events. These are their running moments. */
class RatioSums {
  /** The events that have a weight in this bin. */
  private count = 0;
  private readonly totals = new Float64Array(4);
  private readonly products = new Float64Array(16);

  add(terms: number[]): void {
    if (terms[1] > 0) this.count++;
    for (let i = 0; i < 4; i++) {
      this.totals[i] += terms[i];
      for (let j = 0; j < 4; j++) this.products[4 * i + j] += terms[i] * terms[j];
    }
  }

  estimate(): Estimate {
    const { count, products } = this;
    const [a, b, c, d] = this.totals;
    if (!(b > 0 && c > 0)) return {};
    const scale = 1 / (b * Math.sqrt(c / d));
    const value = a * scale;
    const slopes = [scale, -value / b, -value / (2 * c), value / (2 * d)];
    const squares = sum(products.map((product, n) => slopes[n >> 2] * slopes[n & 3] * product));
    return { value, error: count > 1 ? Math.sqrt((Math.max(squares, 0) * count) / (count - 1)) : undefined };
  }
}

/** The curves of one class, in memory that does not grow. */
export class CurveClass {
  private readonly sums = new Map<string, { curve: EventCurve; bins: RatioSums[]; centres: RatioSums[] }>();
  private uncertainty: number;

  constructor(
    private readonly range: Centrality,
    edgeNoise = 0,
  ) {
    this.uncertainty = edgeNoise;
  }

  /** `multiplicity` is the event's dNch/deta. Yields are nearly proportional to its entropy, whose mean may be known. */
  add(curves: EventCurve[], multiplicity: number, membership?: ClassMembership): void {
    const own = String(membership?.range) === String(this.range) ? membership : undefined;
    const entropy = own ? own.predictors.entropy / own.means.entropy : 1;
    if (own) this.uncertainty = own.errors.entropy / own.means.entropy;
    for (const curve of curves) {
      const key = `${curve.observable} ${curve.x}`;
      const { values, weights, reference } = curve;
      const sums = this.sums.get(key) ?? {
        curve,
        bins: values.map(() => new RatioSums()),
        centres: values.map(() => new RatioSums()),
      };
      this.sums.set(key, sums);
      const pairs = multiplicity ** 2;
      for (const [bin, value] of values.entries()) {
        if (weights && curve.centres) sums.centres[bin].add([weights[bin] * curve.centres[bin], weights[bin], 1, 1]);
        // An empty bin has no weight, where its value of 0 would drag the mean down.
        if (!weights) sums.bins[bin].add([value, entropy, 1, 1]);
        else if (reference === undefined) sums.bins[bin].add([weights[bin] * value, weights[bin], 1, 1]);
        else
          sums.bins[bin].add([
            weights[bin] * multiplicity * value,
            weights[bin] * multiplicity,
            pairs * reference,
            pairs,
          ]);
      }
    }
  }

  points(): CurvePoint[] {
    return [...this.sums.values()].flatMap(({ curve, bins, centres }) =>
      bins.map((sums, bin) => ({
        observable: curve.observable,
        ...binOf({ ...curve, centres: centres.map((own) => own.estimate().value ?? 0) }, bin),
        ...widened(sums.estimate(), curve.weights ? 0 : this.uncertainty),
      })),
    );
  }
}
