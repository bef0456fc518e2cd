import type { Dataset, File, Group } from "h5wasm";
import { InputError } from "../../errors.js";
import { host } from "../../platform/host.js";
import { isGzip, readBytes, readHead } from "./bytes.js";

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
    if (!hasSignature(await readHead(path))) return undefined;
    const unpacked = isGzip(files.read(path, 2)) ? await readBytes(path) : undefined;
    const library = await host().hdf5();
    const exposed = files.expose(library, path, unpacked);
    try {
      return new Hdf5Input(path, new library.File(exposed.path, "r"), exposed.release);
    } catch {
      exposed.release();
      throw new InputError(`${path}: the HDF5 file is damaged or cut off`);
    }
  }

  /** A damaged file can open, and fail only when it is looked into. */
  private looking<T>(name: string, look: (entity: Dataset & Group) => T): T | undefined {
    try {
      const entity = this.root.get(name);
      return entity ? look(entity as Dataset & Group) : undefined;
    } catch {
      throw new InputError(`${this.path}: the HDF5 file is damaged at ${name}`);
    }
  }

  names(group: string): string[] {
    return this.looking(group, (entity) => entity.keys?.()) ?? [];
  }

  /** The paths of the datasets in a group and in all below it. */
  datasets(group = "", depth = 8): string[] {
    return this.names(group || "/").flatMap((name) => {
      const path = group ? `${group}/${name}` : name;
      if (this.shape(path)) return [path];
      // Links can lead in a circle.
      return depth > 0 ? this.datasets(path, depth - 1) : [];
    });
  }

  /** For a message. */
  contents(): string {
    const all = this.datasets();
    const listed = all.slice(0, 12).map((name) => `${name} (${this.shape(name)?.join(", ")})`);
    return `it holds ${listed.join(", ") || "no dataset"}${all.length > listed.length ? ", ..." : ""}`;
  }

  /** Undefined if there is no such dataset. */
  shape(name: string): number[] | undefined {
    return this.looking(name, (entity) => entity.shape ?? undefined);
  }

  /** The numeric attributes. */
  attributes(name: string): Record<string, number> {
    const all =
      this.looking(name, ({ attrs }) => Object.entries(attrs).map(([key, { value }]) => [key, Number(value)])) ?? [];
    return Object.fromEntries(all.filter(([, value]) => Number.isFinite(value)));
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
      const filters = this.looking(name, (entity) => entity.filters.map((filter) => filter.name).join(", "));
      const packed = filters ? `; or its compression (${filters}) is not supported here, and gzip is` : "";
      throw new InputError(
        `${this.path}: ${name} cannot be read; it must hold float32, float64 or integers, and be whole${packed}`,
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

  /** Warnings for the datasets in `group` that are not among the `used`. */
  unused(group: string, used: (name: string) => boolean, hint: string): string[] {
    const names = this.datasets(group).filter((name) => !used(name));
    const listed = names.length > 8 ? [...names.slice(0, 8), `${names.length - 8} more`] : names;
    return names.length > 0
      ? [`${this.path}: ${listed.join(", ")} ${names.length > 1 ? "are" : "is"} not used; ${hint}`]
      : [];
  }

  close(): void {
    this.root.close();
    this.release();
  }
}
