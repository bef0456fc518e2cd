// Runs shaders/hadrons/sample.wgsl and decay.wgsl.

import { InputError } from "../../errors.js";
import { concatenate } from "../../formats/files/bytes.js";
import type { SurfaceRows } from "../../formats/surface-rows.js";
import { Dispatcher, withMemory } from "../../gpu/dispatch.js";
import type { Kernel, Resources } from "../../gpu/kernel.js";
import { compile, layoutOf } from "../../gpu/kernel.js";
import { hash32, poisson } from "../../math/random.js";
import type { Decays } from "../gas/device-gas.js";
import { GAS_CONSTANTS } from "../gas/device-gas.js";
import type { Matched, Matching } from "../gas/matching.js";
import type { Sampled } from "./sampled.js";

/** A decay chain that is longer than this goes round in a circle. */
const GENERATIONS = 40;

export interface Sampling extends Matching {
  decays: Decays;
  /** The most candidates on the device at once. It changes no result. */
  portion?: number;
}

/** One Poisson draw over a surface: of `volume` times a sample's hadrons, from its own random stream. */
export interface Draw {
  stream: [number, number];
  volume: number;
}

const CANDIDATE = layoutOf("sample", "Candidate");
const PARTICLE = layoutOf("sample", "Particle");

/** Where each element's candidates end, when they are counted through. `first` is the first element's place in the surface. */
function candidateEnds(means: Float32Array, first: number, { stream, volume }: Draw): Float64Array {
  const ends = new Float64Array(means.length);
  for (let n = 0, end = 0; n < means.length; n++) {
    end += poisson(volume * means[n], hash32(stream[0], first + n));
    ends[n] = end;
  }
  return ends;
}

/** The `Candidate`s from `start` up to `end` of that count. */
function candidatesBetween(ends: Float64Array, first: number, start: number, end: number): Uint32Array<ArrayBuffer> {
  const { stride } = CANDIDATE;
  const { emitter, element, ordinal } = CANDIDATE.offsets;
  const words = new Uint32Array(stride * (end - start));
  for (let n = 0, at = 0, own = 0; at < words.length; own = ends[n++]) {
    for (let k = Math.max(start - own, 0), last = Math.min(ends[n], end) - own; k < last; k++, at += stride) {
      words[at + emitter] = n;
      words[at + element] = first + n;
      words[at + ordinal] = k;
    }
  }
  return words;
}

/** Draws the candidates and decays them, one generation after another. Returns the finished `Particle`s in any order. */
function drawAndDecay(
  { tables, decays }: Sampling,
  emitters: GPUBuffer,
  candidates: Uint32Array<ArrayBuffer>,
  { stream }: Draw,
): Promise<Uint32Array> {
  const { device, gas } = tables;
  const constants = { ...GAS_CONSTANTS, WIDTHS: gas.widths };
  return withMemory(device, async (memory) => {
    const [sample, decay] = await Promise.all([
      compile(device, "sample", "drawCandidates", { constants }),
      compile(device, "decay", "decayGeneration", { constants }),
    ]);
    const dispatcher = new Dispatcher(memory);
    const counts = memory.storage("counts", layoutOf("sample", "Counts").bytes);
    const shared = { ...tables.resources, ...tables.decaying(decays), gas: tables.uniform(memory, stream), counts };
    const found: Uint8Array[] = [];

    /** Runs a kernel on `inputs` items, with room for `capacity` in each list. Returns those that are still to decay. */
    async function generation(
      kernel: Kernel,
      inputs: number,
      resources: Resources,
      capacity: number,
    ): Promise<GPUBufferBinding> {
      const finished = memory.storage("finished", capacity * PARTICLE.bytes);
      const unstable = memory.storage("unstable", capacity * PARTICLE.bytes);
      device.queue.writeBuffer(counts, 0, new Uint8Array(counts.size));
      const [bytes] = await dispatcher.run(kernel, inputs, { ...shared, ...resources, finished, unstable }, [counts]);
      const lengths = layoutOf("sample", "Counts").unpackCounters<{ finished: number; unstable: number }>(bytes);
      const needed = Math.max(lengths.finished, lengths.unstable);
      if (needed > capacity) return generation(kernel, inputs, resources, needed);
      const [particles] = await dispatcher.read([{ buffer: finished, bytes: lengths.finished * PARTICLE.bytes }]);
      found.push(new Uint8Array(particles));
      return { buffer: unstable, size: lengths.unstable * PARTICLE.bytes };
    }

    const count = candidates.length / CANDIDATE.stride;
    let parents = await generation(
      sample,
      count,
      { emitters, candidates: memory.storage("candidates", candidates) },
      Math.ceil(0.4 * count) + 64,
    );
    for (let n = 0; parents.size; n++) {
      if (n === GENERATIONS)
        throw new InputError(`hadrons.table: its decays have not ended after ${GENERATIONS} generations`);
      const inputs = parents.size / PARTICLE.bytes;
      parents = await generation(decay, inputs, { parents }, Math.ceil(2.3 * inputs) + 64);
    }
    return new Uint32Array(concatenate(found).buffer);
  });
}

/** The particles by candidate, and within one by key. */
function inOrder(words: Uint32Array, candidates: number): Uint32Array {
  const { stride, offsets } = PARTICLE;
  const count = words.length / stride;
  const starts = new Uint32Array(candidates + 1);
  for (let n = 0; n < count; n++) starts[words[n * stride + offsets.candidate] + 1]++;
  for (let c = 0; c < candidates; c++) starts[c + 1] += starts[c];
  const ends = starts.slice();
  const order = new Uint32Array(count);
  for (let n = 0; n < count; n++) {
    const candidate = words[n * stride + offsets.candidate];
    const key = words[n * stride + offsets.key];
    let place = ends[candidate]++;
    for (; place > starts[candidate] && words[order[place - 1] * stride + offsets.key] > key; place--)
      order[place] = order[place - 1];
    order[place] = n;
  }
  return order;
}

function unpack(words: Uint32Array, candidates: Uint32Array, rows: SurfaceRows, { stream }: Draw): Sampled {
  const floats = new Float32Array(words.buffer);
  const order = inOrder(words, candidates.length / CANDIDATE.stride);
  const count = order.length;
  const out = {
    count,
    rows,
    row: new Uint32Array(count),
    momentum: new Float32Array(4 * count),
    species: new Uint16Array(count),
    fate: new Uint8Array(count),
    family: new Int32Array(count),
    key: new Int32Array(count),
  };
  const { momentum, mass, kind, key, candidate } = PARTICLE.offsets;
  const { emitter, element, ordinal } = CANDIDATE.offsets;
  for (let n = 0; n < count; n++) {
    const at = order[n] * PARTICLE.stride;
    const from = words[at + candidate] * CANDIDATE.stride;
    for (let k = 0; k < 3; k++) out.momentum[4 * n + k] = floats[at + momentum + k];
    out.momentum[4 * n + 3] = floats[at + mass];
    out.species[n] = words[at + kind] & 0xffff;
    out.fate[n] = words[at + kind] >> 16;
    out.key[n] = words[at + key + 1];
    out.row[n] = candidates[from + emitter];
    out.family[n] = hash32(hash32(stream[1], candidates[from + element]), candidates[from + ordinal]);
  }
  return out;
}

/** The hadrons of matched `rows`, which start at element `first` of their surface. */
export async function* sampleRows(
  sampling: Sampling,
  matched: Matched,
  rows: SurfaceRows,
  first: number,
  draw: Draw,
): AsyncGenerator<Sampled> {
  const { portion = 2 ** 18 } = sampling;
  const ends = candidateEnds(matched.candidates, first, draw);
  const total = ends[ends.length - 1];
  for (let start = 0; start < total; start += portion) {
    const candidates = candidatesBetween(ends, first, start, Math.min(start + portion, total));
    yield unpack(await drawAndDecay(sampling, matched.emitters, candidates, draw), candidates, rows, draw);
  }
}
