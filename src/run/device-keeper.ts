import type { Gpu } from "../gpu/device.js";
import { adapterLabel } from "../gpu/device.js";
import { host } from "../platform/host.js";
import type { Controls } from "./controls.js";

/** One device for as many events as the process runs, opened when first needed and again if it is lost. */
export class DeviceKeeper {
  private opened?: Promise<Gpu>;

  constructor(
    private readonly adapter?: string,
    private readonly controls: Controls = {},
  ) {}

  get(): Promise<Gpu> {
    this.opened ??= this.open();
    return this.opened;
  }

  private async open(): Promise<Gpu> {
    const gpu = await host().openGpu(this.adapter);
    this.controls.onMessage?.(`adapter: ${adapterLabel(gpu)}`);
    return gpu;
  }

  /** Several events may report the same loss; only the first gives up the device. */
  async replace(lost: Gpu): Promise<void> {
    const { opened } = this;
    if ((await opened) === lost && this.opened === opened) await this.release();
  }

  async release(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    (await opened?.catch(() => undefined))?.device.destroy();
  }
}

export async function withDevices<T>(
  options: Controls & { adapter?: string },
  work: (devices: DeviceKeeper) => Promise<T>,
): Promise<T> {
  const devices = new DeviceKeeper(options.adapter, options);
  try {
    return await work(devices);
  } finally {
    await devices.release();
  }
}
