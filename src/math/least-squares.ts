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
    const { size: n, normal: l, right: x } = this;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = l[i * n + j];
        for (let k = 0; k < j; k++) sum -= l[i * n + k] * l[j * n + k];
        l[i * n + j] = i === j ? Math.sqrt(sum) : sum / l[j * n + j];
      }
      for (let k = 0; k < i; k++) x[i] -= l[i * n + k] * x[k];
      x[i] /= l[i * n + i];
    }
    for (let i = n - 1; i >= 0; i--) {
      for (let k = i + 1; k < n; k++) x[i] -= l[k * n + i] * x[k];
      x[i] /= l[i * n + i];
    }
    return x;
  }
}
