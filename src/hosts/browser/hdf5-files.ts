// The HDF5 library has a file system of its own, in memory. A file there can stand for one that is not.

import type { Hdf5Library } from "../../platform/store.js";

export interface RandomAccess {
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
  write?(at: number, bytes: Uint8Array): void;
  truncate?(size: number): void;
}

/** The part of Emscripten's nodes that says how a file is read and written. */
interface Node {
  node_ops: { getattr(node: Node): object; setattr(node: Node, changes: { size?: number }): void };
  stream_ops: Record<string, unknown>;
}

let made = 0;

/** A path at which the library finds `file`, and how to release it. */
export function exposeToHdf5(library: Hdf5Library, file: RandomAccess): { path: string; release(): void } {
  const system = library.FS as unknown as { create(path: string): Node; unlink(path: string): void };
  const path = `/file-${made++}.h5`;
  const node = system.create(path);
  const { getattr } = node.node_ops;
  const view = (heap: Int8Array, offset: number, length: number): Uint8Array =>
    new Uint8Array(heap.buffer, heap.byteOffset + offset, length);
  node.node_ops = {
    getattr: (own) => ({ ...getattr(own), size: file.size }),
    setattr: (_, { size }) => size === undefined || file.truncate?.(size),
  };
  node.stream_ops = {
    llseek: ({ position }: { position: number }, offset: number, whence: number) =>
      offset + [0, position, file.size][whence],
    read(_: unknown, heap: Int8Array, offset: number, length: number, position: number) {
      const bytes = file.read(position, length);
      view(heap, offset, length).set(bytes);
      return bytes.length;
    },
    write(_: unknown, heap: Int8Array, offset: number, length: number, position: number) {
      file.write?.(position, view(heap, offset, length));
      return length;
    },
  };
  return { path, release: () => system.unlink(path) };
}

export async function withHdf5File(
  library: Hdf5Library,
  file: RandomAccess,
  work: (path: string) => Promise<void>,
): Promise<void> {
  const { path, release } = exposeToHdf5(library, file);
  await work(path).finally(release);
}
