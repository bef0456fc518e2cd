import { range, sum } from "../../math/numerics.js";
import type { Beams, Collide } from "./beams.js";
import { TRUNCATION } from "./beams.js";
import { extentOf, meanThickness } from "./nucleus.js";

/** The mean collision of smooth, round nuclei. With `mayMiss`, they pass each other as often as real ones would. */
export function optical({ nuclei, crossSection, width }: Beams, mayMiss: boolean): Collide {
  const [A, B] = nuclei.map((nucleus) => meanThickness(nucleus, width));
  const sizes = nuclei.map((nucleus) => Math.max(extentOf(nucleus), TRUNCATION * width));
  const extent = Math.min(...sizes);
  return (b, random) => {
    // The grid is centred on the smaller nucleus, or between equal ones.
    const shift = (b / 2) * Math.sign(sizes[1] - sizes[0]);
    const over = (axis: Float64Array, value: (a: number, b: number) => number): Float64Array =>
      Float64Array.from({ length: axis.length ** 2 }, (_, n) => {
        const x = axis[n % axis.length] + shift;
        const y = axis[Math.floor(n / axis.length)];
        return value(A(Math.hypot(x - b / 2, y)), B(Math.hypot(x + b / 2, y)));
      });
    const thickness = (axis: Float64Array): Float64Array[] => [
      over(axis, (a, b) => -a * Math.expm1(-crossSection * b)),
      over(axis, (a, b) => -b * Math.expm1(-crossSection * a)),
    ];
    const coarse = Float64Array.from(range(81), (i) => ((i - 40) * extent) / 40);
    const area = (extent / 40) ** 2;
    if (mayMiss && random.uniform() > -Math.expm1(-crossSection * area * sum(over(coarse, (a, b) => a * b))))
      return undefined;
    return { participants: area * sum(thickness(coarse).map(sum)), extent, thickness };
  };
}
