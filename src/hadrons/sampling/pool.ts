// The hadrons on the device, and the lists of them that its kernels go through: shaders/hadrons/sampling/lists.wgsl.

import type { Commands } from "../../gpu/commands.js";
import { BUFFER } from "../../gpu/flags.js";
import type { BoundKernel, Kernel } from "../../gpu/kernel.js";
import { bound, layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { GREATEST_BINDING, Growing, growingBuffer } from "../../gpu/memory.js";
import type { Readable } from "../../gpu/read-back.js";
import { unsigned } from "../../gpu/shader.js";

export const FATE = {
  FINAL: 0,
  /** A collision has made it part of another. */
  GONE: 1,
  /** The record of a resonance that the observables watch. */
  DECAYED: 2,
  /** It has decays, but none is open at its mass. */
  UNDECAYED: 3,
};

const LIST = { POOL: 0, TICKETS: 1, UNSTABLE: 2, FREE: 3, CELLS: 4, PAIRS: 5, HITS: 6 };
/** Where each list starts, in units of the pool's capacity. The tickets are spent before the cascade's lists are needed. */
const REGION = { UNSTABLE: 0, TICKETS: 2, FREE: 2, LINKS: 3, HITS: 4, CELLS: 5, PAIRS: 6 };
const REGIONS = 7.5;
/** The lengths of the lists take this many of the counters. */
export const LIST_COUNTERS = 8;

const prefixed = (prefix: string, values: Record<string, number>): Record<string, number> =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));

export const POOL_CONSTANTS = unsigned({ ...FATE, ...prefixed("LIST_", LIST), ...prefixed("REGION_", REGION) });

export const HADRON = layoutOf("decay", "Pooled");
export const GREATEST_POOL = GREATEST_BINDING / HADRON.bytes;

export class Pool {
  private readonly growing: Record<"pool" | "lists" | "counters", Growing<GPUBuffer>>;
  private readonly textures: Record<"copy" | "links", Growing<GPUTexture>>;
  private readonly room: GPUBuffer;
  buffers!: Record<"pool" | "lists" | "counters" | "room", GPUBuffer>;
  /** What only a cascade needs, each to be read and to be written. */
  views!: Record<"poolCopy" | "nextPoolCopy" | "links" | "nextLinks", GPUTextureView>;
  private capacity = 0;
  private opener!: BoundKernel;
  private openings: ArrayBuffer[] = [];

  constructor(
    memory: Memory,
    private readonly commands: Commands,
    private readonly openList: Kernel,
    private readonly jobs: GPUBuffer,
    private readonly rescatters: boolean,
  ) {
    this.growing = {
      pool: growingBuffer(memory, "hadrons"),
      lists: growingBuffer(memory, "lists"),
      counters: growingBuffer(memory, "counters"),
    };
    const texture = (label: string): Growing<GPUTexture> => new Growing(memory, (bytes) => memory.texels(label, bytes));
    this.textures = { copy: texture("copy of the hadrons"), links: texture("links") };
    this.room = memory.storage("room", new Uint32Array(8), BUFFER.INDIRECT | BUFFER.UNIFORM);
  }

  /** Makes room for `capacity` hadrons and so many `counters`, which it sets to 0. */
  open(capacity: number, counters: number): void {
    const { growing, room, commands } = this;
    this.capacity = capacity;
    const words = counters + Math.ceil(capacity / 32);
    this.buffers = {
      pool: growing.pool.holding(HADRON.bytes * capacity),
      lists: growing.lists.holding(4 * Math.ceil(REGIONS * capacity)),
      counters: growing.counters.holding(4 * words),
      room,
    };
    const inCascade = this.rescatters ? capacity : 0;
    const copy = this.textures.copy.holding(layoutOf("pairing", "Flight").bytes * inCascade).createView();
    const links = this.textures.links.holding(layoutOf("pairing", "Link").bytes * inCascade).createView();
    this.views = { poolCopy: copy, nextPoolCopy: copy, links, nextLinks: links };
    this.opener = bound(this.openList, { ...this.buffers, nextRoom: room, jobs: this.jobs, task: commands.task });
    const tickets = Math.min(Math.floor(((REGIONS - REGION.TICKETS) * capacity) / 2), 64 * 65535);
    commands.write(
      room,
      0,
      layoutOf("sample", "Room").pack({
        count: 0,
        groups: 0,
        groupsY: 1,
        groupsZ: 1,
        capacity,
        tickets,
        spoiledAt: counters,
      }),
    );
    commands.copier.clearBuffer(this.buffers.counters, 0, 4 * words);
  }

  /** Empties it for the hadrons of these draws. */
  empty(firstJob: number, jobCount: number): void {
    this.openings = Object.values(LIST).map((list) =>
      layoutOf("open-list", "Opening").pack({ list, firstJob, jobCount }),
    );
    this.commands.copier.clearBuffer(this.buffers.counters, 0, 4 * LIST_COUNTERS);
  }

  /** Puts hadrons into the empty pool. */
  fill(hadrons: ArrayBuffer): void {
    const { commands, buffers } = this;
    commands.write(buffers.pool, 0, hadrons);
    commands.write(buffers.counters, 4 * LIST.POOL, Uint32Array.of(hadrons.byteLength / HADRON.bytes));
  }

  /** Runs `kernel` for each entry of a list, which is thereby spent unless it is the pool. The host never learns its length. */
  over(list: keyof typeof LIST, kernel: BoundKernel, task: ArrayBuffer): void {
    const { commands, room } = this;
    commands.dispatch(this.opener, this.openings[LIST[list]], 1);
    commands.dispatch(kernel, task, { buffer: room, offset: 4 }, this.capacity / 4);
  }

  /** Its length, and its hadrons. */
  get contents(): Readable[] {
    return [
      { buffer: this.buffers.counters, bytes: 4 },
      { buffer: this.buffers.pool, bytes: HADRON.bytes * this.capacity },
    ];
  }
}
