// What a figure was measured on.

import { formatBytes } from "../src/errors.js";
import { version } from "../src/generated/version.js";
import { adapterLabel, type Gpu } from "../src/gpu/device.js";
import type { Folder } from "../src/platform/store.js";

/** What the host knows of its machine. */
export interface Machine {
  runtime: string;
  system: string;
  processor?: string;
  cores: number;
  /** The mean number of busy cores over the minute before the benchmark. */
  load?: number;
}

export interface BenchOptions {
  machine: Machine;
  /** Where events write their files. */
  folder: Folder;
  adapter?: string;
  memory?: number;
  quick?: boolean;
  large?: boolean;
  /** A browser knows no CPU time. */
  cpuSeconds?: () => number;
  /** Of each thread but the main one, by its number. Only on Linux. */
  threadSeconds?: () => Map<string, number>;
  say(message: string): void;
}

export interface Header extends Machine {
  format_version: number;
  ahydro_version: string;
  adapter: string;
  driver: string;
  backend: string;
  mode: "core" | "compatibility";
  limits: { texture: number; binding: number; memory?: number };
}

export function headerOf(machine: Machine, gpu: Gpu): Header {
  const { adapterInfo, limits } = gpu.device;
  const { description, device, driver } = (adapterInfo ?? {}) as Partial<GPUAdapterInfo & { driver: string }>;
  return {
    format_version: 1,
    ahydro_version: version,
    ...machine,
    adapter: adapterLabel(gpu),
    driver: [device, description, driver].filter(Boolean).join(", ") || "not told",
    backend: gpu.backend ?? "not told",
    mode: gpu.compatibility ? "compatibility" : "core",
    limits: { texture: limits.maxTextureDimension2D, binding: limits.maxStorageBufferBindingSize, memory: gpu.memory },
  };
}

export const describeAdapterIn = ({ adapter, driver, backend, mode, limits }: Header): string[] => [
  `adapter: ${adapter}`,
  `driver: ${driver}; backend: ${backend}; mode: ${mode}`,
  `limits: textures of ${limits.texture}, buffers of ${formatBytes(limits.binding)}`,
];

export const describeHeader = (header: Header): string[] => [
  `ahydro ${header.ahydro_version} in ${header.runtime}, on ${header.system}`,
  `processor: ${header.processor ?? "not told"}; ${header.cores} cores`,
  ...describeAdapterIn(header),
];
