import type { Struct } from "./shader.js";

type Values = Record<string, number | ArrayLike<number>>;

/** A WGSL struct as the host sees it. Offsets and the stride count 4-byte words. */
export class Layout {
  readonly bytes: number;
  readonly stride: number;
  readonly offsets: Record<string, number> = {};
  private readonly integer: Record<string, boolean> = {};

  constructor(info: Struct) {
    this.bytes = info.size;
    this.stride = info.size / 4;
    for (const member of info.members) {
      this.offsets[member.name] = member.offset / 4;
      this.integer[member.name] = member.integer;
    }
  }

  /** One struct; members that are not named are 0. */
  pack(values: Values): ArrayBuffer {
    const buffer = new ArrayBuffer(this.bytes);
    for (const [name, value] of Object.entries(values)) {
      const words = this.integer[name] ? new Uint32Array(buffer) : new Float32Array(buffer);
      words.set(typeof value === "number" ? [value] : value, this.offsets[name]);
    }
    return buffer;
  }

  /** The members of a struct of unsigned scalars. */
  unpackCounters<T>(buffer: ArrayBuffer): T {
    const words = new Uint32Array(buffer);
    return Object.fromEntries(Object.entries(this.offsets).map(([name, at]) => [name, words[at]])) as T;
  }
}
