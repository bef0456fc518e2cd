import { concatenate } from "../../formats/files/bytes.js";
import type { Hdf5Library, Store } from "../../platform/store.js";
import { scratchFile } from "./browser-host.js";

/** A run's files in memory, each as the parts that were appended. */
export class MemoryStore implements Store {
  readonly location = "the page";
  private readonly files = new Map<string, Uint8Array[]>();

  names(): string[] {
    return [...this.files.keys()];
  }

  size(name: string): number {
    return (this.files.get(name) ?? []).reduce((total, part) => total + part.length, 0);
  }

  read(name: string, offset = 0, length = Number.POSITIVE_INFINITY): Uint8Array<ArrayBuffer> {
    let start = 0;
    return concatenate(
      (this.files.get(name) ?? []).map((part) => {
        const from = offset - start;
        start += part.length;
        return part.subarray(Math.max(from, 0), Math.max(from + length, 0));
      }),
    );
  }

  append(name: string, bytes: Uint8Array): void {
    const parts = this.files.get(name) ?? [];
    parts.push(bytes);
    this.files.set(name, parts);
  }

  truncate(name: string, size: number): void {
    this.files.set(name, [this.read(name, 0, size)]);
  }

  /** Memory has nothing to flush to. */
  flush(): void {}

  rename(from: string, to: string): void {
    this.files.set(to, this.files.get(from) ?? []);
    this.files.delete(from);
  }

  remove(name: string): void {
    this.files.delete(name);
  }

  async withPath(library: Hdf5Library, name: string, write: (path: string) => Promise<void>): Promise<void> {
    const { path, system } = scratchFile(library);
    try {
      await write(path);
      this.files.set(name, [system.readFile(path)]);
    } finally {
      system.unlink(path);
    }
  }
}
