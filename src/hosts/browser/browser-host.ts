import { InputError, RunError } from "../../errors.js";
import { startHdf5 } from "../../formats/files/hdf5-library.js";
import { describeAdapter, type Gpu, matches, noSuchAdapter, openDevice } from "../../gpu/device.js";
import type { Files, Host } from "../../platform/host.js";
import type { Hdf5Library } from "../../platform/store.js";

/** A page has no file system: files are known by their names alone. */
export const droppedFiles = new Map<string, Uint8Array<ArrayBuffer>>();

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

function contentOf(name: string): Uint8Array<ArrayBuffer> {
  const bytes = droppedFiles.get(name);
  if (!bytes) throw new InputError(`${name}: a browser cannot open this file by its name; drop it onto the page`);
  return bytes;
}

let scratchFiles = 0;

/** A place in the HDF5 library's in-memory file system. */
export function scratchFile(library: Hdf5Library): { path: string; system: NonNullable<Hdf5Library["FS"]> } {
  return { path: `/scratch-${scratchFiles++}.h5`, system: library.FS as NonNullable<Hdf5Library["FS"]> };
}

const files: Files = {
  resolve: (_, path) => baseName(path),
  inspect: (name) => contentOf(name).length,
  read: (name, length, offset = 0) => contentOf(name).subarray(offset, offset + length),
  async *gunzip(name) {
    const reader = new Blob([contentOf(name)]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
    for (let next = await reader.read(); next.value; next = await reader.read()) yield next.value;
  },
  expose(library, name, bytes) {
    const { path, system } = scratchFile(library);
    system.writeFile(path, bytes ?? contentOf(name));
    return { path, release: () => system.unlink(path) };
  },
};

async function openGpu(wanted?: string): Promise<Gpu> {
  const request = (options: GPURequestAdapterOptions): Promise<GPUAdapter | null> | undefined =>
    navigator.gpu?.requestAdapter(options);
  const adapter =
    (await request({ powerPreference: "high-performance" })) ?? (await request({ featureLevel: "compatibility" }));
  if (!adapter) {
    throw new RunError(
      "this browser offers no WebGPU. Use a current Chrome or Edge, on https or on localhost; on Linux, enable chrome://flags/#enable-unsafe-webgpu and #enable-vulkan. The command `ahydro run` needs no browser",
    );
  }
  if (wanted && !matches(describeAdapter(adapter.info), wanted))
    throw noSuchAdapter(wanted, [describeAdapter(adapter.info)]);
  // A browser does not tell the GPU's memory, and a tab that takes much more than this is killed.
  return { ...(await openDevice(adapter)), memory: 4 * 2 ** 30 };
}

function folder(path: string): never {
  throw new InputError(`${path}: a browser cannot write a folder; use a Simulation instead`);
}

export const browserHost: Host = { files, openGpu, folder, hdf5: async () => startHdf5(await import("h5wasm")) };
