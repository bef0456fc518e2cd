import type { Kernel } from "../gpu/kernel.js";
import { bound, layoutOf } from "../gpu/kernel.js";
import { type Growing, growingBuffer } from "../gpu/memory.js";
import { sum } from "../math/numerics.js";
import type { Context } from "./context.js";
import type { Region, Round } from "./round.js";
import { SLOTS } from "./round.js";
import type { Schedule } from "./schedule.js";

/** A Glauber event as shaders/step/deposit.wgsl builds it. Its `Deposition` there explains the numbers. */
export interface Deposition {
  /** The Gaussians of the projectile, and those of the target. */
  sides: { x: number; y: number; weight: number }[][];
  numbers: Record<
    "ofEntropy" | "width" | "reach" | "power" | "scale" | "plOverPt" | "plateau" | "sigma" | "tilt",
    number
  >;
}

const DEPOSITION = layoutOf("deposit", "Deposition");

/** Builds first states on the device, from their participants. */
export class Depositor {
  private readonly depositions: GPUBuffer;
  private readonly sources: Growing<GPUBuffer>;
  private kernel?: Kernel;

  constructor(
    private readonly context: Context,
    private readonly schedule: Schedule,
  ) {
    this.depositions = context.memory.uniform("depositions", SLOTS * DEPOSITION.bytes);
    this.sources = growingBuffer(context.memory, "participants");
  }

  async compile(): Promise<void> {
    this.kernel ??= await this.context.compile("deposit", "deposit");
  }

  record(round: Round, events: [Region, Deposition][], copy: number): void {
    const { context, schedule, depositions } = this;
    const { queue } = context.gpu.device;
    const values = new Float32Array(4 * sum(events.flatMap(([, { sides }]) => sides.map(({ length }) => length))));
    let count = 0;
    for (const [{ slot }, { sides, numbers }] of events) {
      const ends = { first: count, middle: count + sides[0].length, last: count + sides[0].length + sides[1].length };
      queue.writeBuffer(depositions, slot * DEPOSITION.bytes, DEPOSITION.pack({ ...numbers, ...ends }));
      for (const side of sides)
        for (const { x, y, weight } of side.toSorted((a, b) => a.y - b.y)) values.set([x, y, weight], 4 * count++);
    }
    const sources = this.sources.holding(Math.max(values.byteLength, 2 ** 18));
    queue.writeBuffer(sources, 0, values);
    const resources = {
      ...context.shared,
      ...schedule.resources,
      ...context.fields.as("next", copy),
      depositions,
      sources,
    };
    schedule.overActive(bound(this.kernel as Kernel, resources), round, "cell");
  }
}
