// Each event is written as if it had the device to itself. What the events ask for at the same time is gathered here
// into one submission: one set of dispatches, and one round trip.

import { Commands } from "./commands.js";
import { Memory } from "./memory.js";
import type { Readable } from "./read-back.js";
import { ReadBack } from "./read-back.js";

/** A kind of work, which can serve many requests with the same dispatches. */
export interface Stage<Request> {
  /** How many of the waiting requests to serve now; all of them by default. It may be 0 unless the stage is `alone`. */
  take?(waiting: Request[], alone: boolean): number;
  /** Records the work. Returns, for each request, what to read back. */
  record(requests: Request[], commands: Commands): Readable[][];
  /** After `record`: the work has only been begun, so the same requests are served again in the next submission. */
  readonly unfinished?: boolean;
}

interface Waiting {
  request: unknown;
  resolve(parts: ArrayBuffer[]): void;
  reject(error: unknown): void;
}

type Recorder = (commands: Commands) => Readable[];

/** Work that shares no dispatch with other requests. */
const SEPARATE: Stage<Recorder> = { record: (requests, commands) => requests.map((record) => record(commands)) };

const kept = new WeakMap<GPUDevice, DeviceQueue>();

export class DeviceQueue {
  readonly commands: Commands;
  /** Whether several events use the device, so that it pays to wait a moment for their requests. */
  shared = false;
  private readonly readBack: ReadBack;
  private readonly waiting = new Map<Stage<unknown>, Waiting[]>();
  private running = false;

  private constructor(device: GPUDevice) {
    const memory = new Memory(device);
    this.commands = new Commands(memory);
    this.readBack = new ReadBack(memory);
  }

  static on(device: GPUDevice): DeviceQueue {
    if (!kept.has(device)) kept.set(device, new DeviceQueue(device));
    return kept.get(device) as DeviceQueue;
  }

  /** Gives what the stage reads back for this request. */
  ask<Request>(stage: Stage<Request>, request: Request): Promise<ArrayBuffer[]> {
    return new Promise((resolve, reject) => {
      this.waiting.set(stage, [...(this.waiting.get(stage) ?? []), { request, resolve, reject }]);
      if (!this.running) void this.serve();
    });
  }

  run(record: Recorder): Promise<ArrayBuffer[]> {
    return this.ask(SEPARATE, record);
  }

  /** Lets every event that can go on get as far as its next request. */
  async gather(): Promise<void> {
    if (this.shared) await new Promise((resolve) => setTimeout(resolve));
  }

  private async serve(): Promise<void> {
    this.running = true;
    while (this.waiting.size > 0) {
      await this.gather();
      await this.submit();
    }
    this.running = false;
  }

  private takeRequests(): [Stage<unknown>, Waiting[]][] {
    const alone = [...this.waiting.keys()].every(({ take }) => take);
    return [...this.waiting].flatMap(([stage, all]): [Stage<unknown>, Waiting[]][] => {
      const taken = all.splice(
        0,
        stage.take?.(
          all.map(({ request }) => request),
          alone,
        ) ?? all.length,
      );
      if (all.length === 0) this.waiting.delete(stage);
      return taken.length > 0 ? [[stage, taken]] : [];
    });
  }

  private async submit(): Promise<void> {
    const taken = this.takeRequests();
    const served = taken.flatMap(([, waiting]) => waiting);
    const sources: Readable[] = [];
    const counts: number[] = [];
    try {
      const parts = await this.readBack.read(sources, () => {
        for (const [stage, waiting] of taken) {
          for (const reads of stage.record(
            waiting.map(({ request }) => request),
            this.commands,
          )) {
            sources.push(...reads);
            counts.push(reads.length);
          }
        }
        return this.commands.takeEncoder();
      });
      for (const [stage, waiting] of taken) {
        const answers = waiting.map(() => parts.splice(0, counts.shift()));
        if (stage.unfinished) this.waiting.set(stage, [...waiting, ...(this.waiting.get(stage) ?? [])]);
        else for (const [n, { resolve }] of waiting.entries()) resolve(answers[n]);
      }
    } catch (error) {
      this.commands.takeEncoder();
      for (const { reject } of served) reject(error);
    }
  }
}
