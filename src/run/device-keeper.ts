import { InputError } from "../errors.js";
import type { Gpu } from "../gpu/device.js";
import { adapterLabel } from "../gpu/device.js";
import { host } from "../platform/host.js";
import type { Controls, RunOptions } from "./controls.js";

/** One device for as many events as the process runs, opened when first needed and again if it is lost. */
export class DeviceKeeper {
  private opened?: Promise<Gpu>;
  private afterLoss = false;

  constructor(
    private readonly adapter?: string,
    private readonly controls: Controls & Pick<RunOptions, "memory"> = {},
    /** Without `adapter`: the one that a stopped run had. It is taken if it is still there. */
    private readonly former?: string,
  ) {}

  get(): Promise<Gpu> {
    this.opened ??= this.open();
    return this.opened;
  }

  private async open(): Promise<Gpu> {
    const { adapter, former, afterLoss, controls } = this;
    if (controls.memory !== undefined && !(controls.memory > 0))
      throw new InputError(`memory = ${controls.memory}: expected a positive number of bytes`);
    const gpu = await host()
      .openGpu(adapter ?? former, { afterLoss })
      .catch((error) => {
        if (adapter === undefined && former !== undefined && error instanceof InputError) return host().openGpu();
        throw error;
      });
    controls.onMessage?.(`adapter: ${adapterLabel(gpu)}`);
    if (gpu.advice && !afterLoss) controls.onMessage?.(`note: ${gpu.advice}`);
    return { ...gpu, memory: controls.memory ?? gpu.memory };
  }

  /** Several events may report the same loss; only the first gives up the device. */
  async replace(lost: Gpu): Promise<void> {
    const { opened } = this;
    if ((await opened) !== lost || this.opened !== opened) return;
    this.afterLoss = true;
    await this.release();
  }

  async release(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    (await opened?.catch(() => undefined))?.device.destroy();
  }
}

/** The devices are released afterwards, unless they are the caller's. */
export async function withDevices<T>(
  options: Controls & { adapter?: string; memory?: number; formerAdapter?: string; devices?: DeviceKeeper },
  work: (devices: DeviceKeeper) => Promise<T>,
): Promise<T> {
  if (options.devices) return work(options.devices);
  const devices = new DeviceKeeper(options.adapter, options, options.formerAdapter);
  try {
    return await work(devices);
  } finally {
    await devices.release();
  }
}
