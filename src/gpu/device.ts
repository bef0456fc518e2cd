import { InputError } from "../errors.js";

export interface AdapterDescription {
  name: string;
  /** True where the kernels run on the CPU. */
  software: boolean;
}

export interface Gpu extends AdapterDescription {
  device: GPUDevice;
  /** Bytes that the adapter can hold, where that is known. */
  memory?: number;
  /** The graphics interface, where the host knows it. */
  backend?: string;
  /** Whether it has only WebGPU's compatibility mode. */
  compatibility?: boolean;
  /** How this machine could do better. */
  advice?: string;
}

export function describeAdapter(info: GPUAdapterInfo | undefined): AdapterDescription {
  const text = [info?.vendor, info?.architecture, info?.device, info?.description].filter(Boolean).join(" ");
  if (/swiftshader/i.test(text)) return { name: "swiftshader", software: true };
  if (/llvmpipe|lavapipe/i.test(text)) return { name: "llvmpipe", software: true };
  return {
    name: text || "unnamed adapter",
    software: Boolean(info?.isFallbackAdapter) || /basic.render|softpipe/i.test(text),
  };
}

export const adapterLabel = ({ name, software }: AdapterDescription): string =>
  `${name} (${software ? "software: it runs on the CPU, not on a GPU" : "hardware"})`;

/** A device with the largest textures and buffers that the adapter offers, and timestamps where it has them. */
export async function openDevice(adapter: GPUAdapter): Promise<Gpu> {
  const { maxTextureDimension2D, maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: { maxTextureDimension2D, maxBufferSize, maxStorageBufferBindingSize },
    requiredFeatures: adapter.features.has("timestamp-query") ? ["timestamp-query"] : [],
  });
  return { device, ...describeAdapter(adapter.info) };
}

/** Whether the name contains `wanted`; "hardware" and "software" name the kinds. */
export function matches(adapter: AdapterDescription, wanted: string | undefined): boolean {
  const name = wanted?.toLowerCase() ?? "";
  return name === (adapter.software ? "software" : "hardware") || adapter.name.toLowerCase().includes(name);
}

export function noSuchAdapter(wanted: string, found: AdapterDescription[]): InputError {
  return new InputError(
    `no adapter matches "${wanted}"; this machine has: ${found.map((a) => a.name).join(", ") || "none"}`,
  );
}
