// The .npy files of numpy.save.

import { parse } from "npyjs";
import { InputError } from "../../errors.js";
import type { NdArray } from "../../math/arrays.js";
import { indicesOf, transposed } from "../../math/arrays.js";
import { range } from "../../math/numerics.js";
import { readBytes } from "./bytes.js";

export const isNumPy = (head: Uint8Array): boolean => String.fromCharCode(...head.subarray(0, 6)) === "\x93NUMPY";

export async function readNumPy(path: string): Promise<NdArray> {
  const bytes = await readBytes(path);
  const header = new TextDecoder("latin1").decode(bytes.subarray(10, 200));
  const [, order, kind, size] = /'descr' *: *'([<>|])([fiu])([1248])'/.exec(header) ?? [];
  if (!kind)
    throw new InputError(`${path}: the NumPy array must hold plain floats or integers, and no records or objects`);
  if (order === ">") {
    // The library reads little-endian numbers only. The data start on a multiple of their size.
    const start = bytes.indexOf(0x0a, 10) + 1;
    for (let at = start; at < bytes.length; at += Number(size)) bytes.subarray(at, at + Number(size)).reverse();
    bytes[10 + header.indexOf(">")] = "<".charCodeAt(0);
  }
  let array: ReturnType<typeof parse>;
  try {
    array = parse(bytes.buffer);
  } catch {
    throw new InputError(`${path}: the NumPy file is damaged or cut off`);
  }
  const { shape, fortranOrder } = array;
  const values = Float64Array.from(array.data as unknown as ArrayLike<number | bigint>, Number);
  if (
    shape.length === 0 ||
    !shape.every((n) => Number.isInteger(n) && n > 0) ||
    shape.reduce((a, b) => a * b) !== values.length
  )
    throw new InputError(
      `${path}: the NumPy array has the shape (${shape.join(", ")}) and ${values.length} values; it is empty or cut off`,
    );
  const read = fortranOrder
    ? transposed({ shape: shape.toReversed(), values }, range(shape.length).reverse())
    : { shape, values };
  const bad = read.values.findIndex((x) => !Number.isFinite(x));
  if (bad >= 0) throw new InputError(`${path}: element [${indicesOf(shape, bad).join(", ")}] is ${read.values[bad]}`);
  return read;
}
