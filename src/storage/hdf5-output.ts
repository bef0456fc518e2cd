import type { Dataset, File, Group } from "h5wasm";
import { RunError } from "../errors.js";
import { host } from "../platform/host.js";
import { replace, type Store } from "../platform/store.js";
import { FORMAT_VERSION } from "./versioned.js";

/** A float32 dataset that is filled piece by piece. */
export function createStreamed(group: Group, name: string, shape: number[], chunks: number[]): Dataset {
  const data = new Float32Array(0);
  if (shape.includes(0)) return group.create_dataset({ name, data, shape, dtype: "<f" });
  const dataset = group.create_dataset({ name, data, shape: shape.map(() => 0), maxshape: shape, chunks, dtype: "<f" });
  dataset.resize(shape);
  return dataset;
}

/** A dataset of rows with the shape `components`, whose number is not known beforehand. */
export class GrowingDataset {
  private rows = 0;
  private readonly dataset: Dataset;

  constructor(
    group: Group,
    name: string,
    dtype: "<i" | "<f" | "<d",
    private readonly components: number[],
    chunkRows: number,
  ) {
    const shape = [0, ...components];
    this.dataset = group.create_dataset({
      name,
      data: [],
      shape,
      maxshape: [null, ...components],
      chunks: [chunkRows, ...components],
      dtype,
    });
  }

  append(values: Int32Array | Float32Array | Float64Array): void {
    if (values.length === 0) return;
    const first = this.rows;
    this.rows += values.length / this.components.reduce((a, b) => a * b, 1);
    this.dataset.resize([this.rows, ...this.components]);
    this.dataset.write_slice([[first, this.rows]], values);
  }
}

/** Writes an HDF5 file, which appears whole or not at all. */
export async function writeHdf5<T>(store: Store, name: string, fill: (file: File) => Promise<T>): Promise<T> {
  const library = await host().hdf5();
  let result: T | undefined;
  await replace(store, name, (scratch) =>
    store.withPath(library, scratch, async (path) => {
      let file: File | undefined;
      try {
        file = new library.File(path, "w");
        file.create_attribute("format_version", FORMAT_VERSION, null, "<i");
        result = await fill(file);
        file.flush();
        file.close();
        // A write that failed in the library's cache shows as a file that does not open.
        file = new library.File(path, "r");
      } catch (error) {
        if (!(error instanceof Error && error.message.includes("HDF5-DIAG"))) throw error;
        const cause = /error message = '([^']*)'/.exec(error.message)?.[1] ?? "is the disk full?";
        throw new RunError(`cannot write ${name} in ${store.location}: ${cause}`);
      } finally {
        try {
          file?.close();
        } catch {
          // Closing fails again after a failed write; the first error is the one to report.
        }
      }
    }),
  );
  return result as T;
}
