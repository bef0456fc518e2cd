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
    return this.packAll([values]);
  }

  /** An array of structs. */
  packAll(items: Values[]): ArrayBuffer {
    const floats = new Float32Array(Math.max(items.length, 1) * this.stride);
    const words = new Uint32Array(floats.buffer);
    for (let n = 0; n < items.length; n++) {
      const values = items[n];
      for (const name in values) {
        if (!(name in this.offsets)) throw new Error(`the shader's struct has no member "${name}"`);
        const value = values[name];
        const target = this.integer[name] ? words : floats;
        if (typeof value === "number") target[n * this.stride + this.offsets[name]] = value;
        else target.set(value, n * this.stride + this.offsets[name]);
      }
    }
    return floats.buffer;
  }

  /** One float of each struct in an array of them. */
  column(buffer: ArrayBuffer, name: string, component = 0): Float32Array {
    const floats = new Float32Array(buffer);
    const values = new Float32Array(floats.length / this.stride);
    for (let n = 0, at = this.offsets[name] + component; n < values.length; n++, at += this.stride)
      values[n] = floats[at];
    return values;
  }

  /** The members of a struct of unsigned scalars. */
  unpackCounters<T>(buffer: ArrayBuffer): T {
    const words = new Uint32Array(buffer);
    const members = { ...this.offsets };
    for (const name in members) members[name] = words[members[name]];
    return members as T;
  }
}
