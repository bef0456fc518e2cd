import type * as Hdf5 from "h5wasm";
import { InputError } from "../errors.js";

export type Hdf5Library = typeof Hdf5;

/** The folder of one run: on disk, or in a browser's private file system. */
export interface Store {
  /** For messages. */
  readonly location: string;
  names(): string[];
  /** 0 for a file that does not exist. */
  size(name: string): number;
  read(name: string, offset?: number, length?: number): Uint8Array<ArrayBuffer>;
  append(name: string, bytes: Uint8Array): void;
  truncate(name: string, size: number): void;
  /** Makes what was appended survive a crash of the machine. */
  flush(name: string): void;
  rename(from: string, to: string): void | Promise<void>;
  remove(name: string): void;
  /** Lets the HDF5 library write the file `name` at the path that `write` is given. */
  withPath(library: Hdf5Library, name: string, write: (path: string) => Promise<void>): Promise<void>;
  /** Throws an InputError unless so many more bytes fit. A disk, which can be cleared while a run waits, has no need of it. */
  requireRoom?(bytes: number): Promise<void>;
}

/** Another process is writing to a folder. */
export class BusyError extends InputError {}

/** A store that outlives the process, and that other processes may come to. */
export interface Folder extends Store {
  path(name: string): string;
  has(name: string): boolean;
  create(): void;
  child(name: string): Folder;
  removeIfEmpty(): void;
  /** Runs `work` as the only writer. Throws a BusyError after finding a live writer `attempts` times. */
  exclusively<T>(work: () => Promise<T>, attempts?: number): Promise<T>;
}

export const temporary = (name: string): string => `${name}.tmp`;

/** `write` fills a temporary file, which then takes the name in one move. A failure leaves the old file alone. */
export async function replace<T>(
  store: Store,
  name: string,
  write: (temporaryName: string) => T | Promise<T>,
): Promise<T> {
  const scratch = temporary(name);
  store.remove(scratch);
  try {
    const result = await write(scratch);
    store.flush(scratch);
    await store.rename(scratch, name);
    return result;
  } finally {
    store.remove(scratch);
  }
}

export const writeText = (store: Store, name: string, text: string): Promise<void> =>
  replace(store, name, (scratch) => store.append(scratch, new TextEncoder().encode(text)));
