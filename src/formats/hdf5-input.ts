import type { Dataset, File, Group } from "h5wasm";
import { InputError } from "../errors.js";
import { host } from "../platform/host.js";
import { isGzip, readBytes } from "./bytes.js";

const hasSignature = (bytes: Uint8Array): boolean =>
  [0, 512, 1024, 2048].some((at) => [0x89, 0x48, 0x44, 0x46].every((byte, i) => bytes[at + i] === byte));

/** A user's HDF5 file, with errors that name it. */
export class Hdf5Input {
  private constructor(
    readonly path: string,
    readonly root: File,
    private readonly release: () => void,
  ) {}

  /** Undefined if the file is not HDF5. A plain file is read in place, so it may have any size. */
  static async open(path: string): Promise<Hdf5Input | undefined> {
    const { files } = host();
    if (typeof files.inspect(path) !== "number") throw new InputError(`${path}: is a folder, not a file`);
    const head = files.read(path, 4096);
    const unpacked = isGzip(head) ? await readBytes(path) : undefined;
    if (!hasSignature(unpacked ?? head)) return undefined;
    const library = await host().hdf5();
    const exposed = files.expose(library, path, unpacked);
    try {
      return new Hdf5Input(path, new library.File(exposed.path, "r"), exposed.release);
    } catch {
      exposed.release();
      throw new InputError(`${path}: the HDF5 file is damaged or cut off`);
    }
  }

  names(group: string): string[] {
    return (this.root.get(group) as Group | null)?.keys?.() ?? [];
  }

  /** Undefined if there is no such dataset. */
  shape(name: string): number[] | undefined {
    return (this.root.get(name) as Dataset | null)?.shape ?? undefined;
  }

  /** The numeric attributes. */
  attributes(name: string): Record<string, number> {
    const all = Object.entries((this.root.get(name) as Dataset).attrs);
    return Object.fromEntries(
      all.map(([key, attribute]) => [key, Number(attribute.value)]).filter(([, value]) => Number.isFinite(value)),
    );
  }

  /** The part of a dataset within `ranges` (start, stop) of its leading axes. Every value must be finite, and at least `least`. */
  read(name: string, ranges: [number, number][] = [], least = Number.NEGATIVE_INFINITY): Float64Array {
    const dataset = this.root.get(name) as Dataset;
    let values: Float64Array;
    try {
      const raw = dataset.slice(ranges) as ArrayLike<number | bigint>;
      if (!ArrayBuffer.isView(raw)) throw new TypeError();
      values =
        raw instanceof BigInt64Array || raw instanceof BigUint64Array
          ? Float64Array.from(raw, Number)
          : new Float64Array(raw as ArrayLike<number>);
    } catch {
      throw new InputError(
        `${this.path}: ${name} cannot be read; it must hold float32, float64 or integers, plain or gzip-compressed`,
      );
    }
    const bad = values.findIndex((x) => !(x >= least && Math.abs(x) < 3.4e38));
    if (bad < 0) return values;
    let rest = bad;
    const place = (dataset.shape as number[])
      .map((size, axis) => ranges[axis] ?? [0, size])
      .reverse()
      .map(([start, stop]) => {
        const at = start + (rest % (stop - start));
        rest = Math.floor(rest / (stop - start));
        return at;
      });
    const cause = values[bad] < least ? "negative" : "not a finite float32";
    throw new InputError(`${this.path}: ${name}[${place.reverse().join(", ")}] is ${values[bad]}, which is ${cause}`);
  }

  close(): void {
    this.root.close();
    this.release();
  }
}
