import type { Gpu } from "../gpu/device.js";
import type { Folder, Hdf5Library } from "./store.js";

/** Read access to the user's files. */
export interface Files {
  /** `path` as seen from the folder `base`. */
  resolve(base: string, path: string): string;
  /** The size in bytes, or the names inside a folder. Throws an InputError if there is nothing at `path`. */
  inspect(path: string): number | string[];
  /** Up to `length` bytes from `offset` on. */
  read(path: string, length: number, offset?: number): Uint8Array<ArrayBuffer>;
  /** A gzip file, unpacked no faster than it is asked for. */
  gunzip(path: string): AsyncIterable<Uint8Array<ArrayBuffer>>;
  /** A path at which the HDF5 library finds this file, or these bytes in its place; and how to release it. */
  expose(library: Hdf5Library, path: string, bytes?: Uint8Array): { path: string; release(): void };
}

/** All that differs between Node, Deno and a browser. Each entry point installs its own. */
export interface Host {
  files: Files;
  hdf5(): Promise<Hdf5Library>;
  /** Part of a table that was built with the package, where the host has it. */
  prebuilt?(name: string, offset: number, length: number): Uint8Array<ArrayBuffer> | undefined;
  /** A folder for results. It need not exist yet. */
  folder(path: string): Folder;
  /** A new device on the best adapter, or on the one named. */
  openGpu(adapter?: string, options?: { afterLoss: boolean }): Promise<Gpu>;
}

let installed: Host;

export function useHost(implementation: Host): void {
  installed = implementation;
}

/** Long work awaits this, so that timers and signals get through: a folder's lock has a heartbeat. */
export const yieldToEventLoop = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** Asks for each item before it hands on the one before, so that the device works while the caller writes. */
export async function* oneAhead<Item, Result>(
  items: Item[],
  ask: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result]> {
  let asked = items.length > 0 ? ask(items[0]) : undefined;
  try {
    for (const [n, item] of items.entries()) {
      const result = await (asked as Promise<Result>);
      asked = n + 1 < items.length ? ask(items[n + 1]) : undefined;
      // Its error is thrown when its turn comes.
      asked?.catch(() => {});
      if (asked) await yieldToEventLoop();
      yield [item, result];
    }
  } finally {
    await asked?.catch(() => {});
  }
}

export const host = (): Host => installed;
