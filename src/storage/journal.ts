import { bytesOf, concatenate } from "../formats/files/bytes.js";
import type { Store } from "../platform/store.js";

/** How much of a journal a checkpoint vouches for. */
export interface Mark {
  floats: number;
  checksum: number;
}

/** FNV-1a over 32-bit words, which can go on from where it stopped. */
export function mix(checksum: number, values: Float32Array): number {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length);
  let hash = checksum;
  for (let i = 0; i < words.length; i++) hash = Math.imul(hash ^ words[i], 16777619);
  return hash;
}

export const EMPTY: Mark = { floats: 0, checksum: 0x811c9dc5 | 0 };

/** A raw float32 file that only grows. Results stream into journals, which a kill cannot damage as it could HDF5. */
export class Journal {
  mark = EMPTY;

  /** What has been appended and is not in the file yet. */
  private held: Float32Array<ArrayBuffer>[] = [];
  private heldFloats = 0;

  /** Up to `patience` values wait in memory, so that a short run need not touch the disk. */
  constructor(
    private readonly store: Store,
    readonly name: string,
    private readonly patience = 0,
  ) {}

  private spill(): void {
    for (const values of this.held.splice(0)) this.store.append(this.name, bytesOf(values));
    this.heldFloats = 0;
  }

  append(values: Float32Array<ArrayBuffer>): void {
    if (values.length === 0) return;
    this.held.push(values);
    this.heldFloats += values.length;
    if (this.heldFloats > this.patience) this.spill();
    this.mark = { floats: this.mark.floats + values.length, checksum: mix(this.mark.checksum, values) };
  }

  /** Up to `count` values from `first` on. */
  read(first: number, count: number, end = this.mark.floats): Float32Array<ArrayBuffer> {
    if (this.heldFloats === end) {
      if (this.held.length !== 1) this.held = [new Float32Array(concatenate(this.held.map(bytesOf)).buffer)];
      return this.held[0].subarray(first, first + count);
    }
    this.spill();
    return new Float32Array(this.store.read(this.name, 4 * first, 4 * Math.min(count, end - first)).buffer);
  }

  flush(): void {
    this.spill();
    if (this.mark.floats > 0) this.store.flush(this.name);
  }

  holds(mark: Mark): boolean {
    if (this.store.size(this.name) < 4 * mark.floats) return false;
    let checksum = EMPTY.checksum;
    for (let first = 0; first < mark.floats; first += 2 ** 22)
      checksum = mix(checksum, this.read(first, 2 ** 22, mark.floats));
    return checksum === mark.checksum;
  }

  /** Forgets all after `mark`. */
  rewind(mark = EMPTY): void {
    if (mark.floats > 0) this.store.truncate(this.name, 4 * mark.floats);
    else if (this.store.size(this.name) > 0) this.store.remove(this.name);
    this.mark = mark;
  }
}
