import { factorise, solve } from "./cholesky.js";

/** A linear least-squares problem with sparse rows, solved through its normal equations. */
export class LeastSquares {
  private readonly normal: Float64Array;
  private readonly right: Float64Array;

  constructor(private readonly size: number) {
    this.normal = new Float64Array(size * size);
    this.right = new Float64Array(size);
  }

  /** Adds weight^2 (sum_i values_i x[columns_i] - target)^2 to the cost. Columns ascend. */
  add(columns: ArrayLike<number>, values: ArrayLike<number>, target: number, weight: number): void {
    for (let i = 0; i < columns.length; i++) {
      const scaled = weight * weight * values[i];
      const row = columns[i] * this.size;
      this.right[columns[i]] += scaled * target;
      for (let j = 0; j <= i; j++) this.normal[row + columns[j]] += scaled * values[j];
    }
  }

  /** Cholesky factorisation in place, so call it once. */
  solve(): Float64Array {
    return solve(factorise(this.normal, this.size), this.right);
  }
}
