/** A seeded stream (SplitMix64). Streams of different `keys` are independent. */
export class Random {
  /** The state and the last output. In a typed array, 64-bit arithmetic allocates nothing. */
  private readonly words = new BigUint64Array(2);
  private readonly halves = new Uint32Array(this.words.buffer);

  constructor(...keys: number[]) {
    for (const key of keys) {
      this.words[0] ^= BigInt.asUintN(64, BigInt(key));
      this.advance();
      this.words[0] = this.words[1];
    }
  }

  private advance(): void {
    const { words } = this;
    words[0] += 0x9e3779b97f4a7c15n;
    words[1] = (words[0] ^ (words[0] >> 30n)) * 0xbf58476d1ce4e5b9n;
    words[1] = (words[1] ^ (words[1] >> 27n)) * 0x94d049bb133111ebn;
    words[1] ^= words[1] >> 31n;
  }

  /** In the open interval (low, high), from the top 52 bits. */
  uniform(low = 0, high = 1): number {
    this.advance();
    const bits = this.halves[3] * 2 ** 20 + (this.halves[2] >>> 12);
    return low + ((high - low) * (bits + 0.5)) / 2 ** 52;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI));
  }

  /** Gamma distribution of unit scale, by the method of Marsaglia and Tsang. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const x = this.normal();
      const v = (1 + x / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(this.uniform()) < (x * x) / 2 + d - d * v + d * Math.log(v)) return d * v;
    }
  }
}

/** Mixes two 32-bit words into one. For a fixed `a` it is one to one. */
export function hash32(a: number, b: number): number {
  let h = Math.imul(b, 0x9e3779b1) ^ a;
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35) + a;
  h = Math.imul(h ^ (h >>> 16), 0x27d4eb2f);
  return h ^ (h >>> 15);
}

/** Number `n` of the stream `key`, in the open interval (0, 1). */
export const uniformAt = (key: number, n: number): number => ((hash32(key, n) >>> 0) + 0.5) / 2 ** 32;
