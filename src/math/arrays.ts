/** An array in C order: the last index is the fastest. */
export interface NdArray {
  shape: number[];
  values: Float64Array;
}

/** The array whose axis k is axis `order[k]` of this one. */
export function transposed({ shape, values }: NdArray, order: number[]): NdArray {
  if (order.every((axis, k) => axis === k)) return { shape, values };
  const strides = order.map((axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  const sizes = order.map((axis) => shape[axis]);
  const out = new Float64Array(values.length);
  let to = 0;
  const copy = (depth: number, from: number): void => {
    for (let i = 0; i < sizes[depth]; i++) {
      if (depth + 1 < sizes.length) copy(depth + 1, from + i * strides[depth]);
      else out[to++] = values[from + i * strides[depth]];
    }
  };
  copy(0, 0);
  return { shape: sizes, values: out };
}

/** The indices of element `n`. */
export const indicesOf = (shape: number[], n: number): number[] =>
  shape.map((size, axis) => Math.floor(n / shape.slice(axis + 1).reduce((a, b) => a * b, 1)) % size);
