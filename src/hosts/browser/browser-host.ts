import { InputError, RunError } from "../../errors.js";
import { startHdf5 } from "../../formats/files/hdf5-library.js";
import { describeAdapter, type Gpu, matches, noSuchAdapter, openDevice } from "../../gpu/device.js";
import type { Files, Host } from "../../platform/host.js";
import { exposeToHdf5 } from "./hdf5-files.js";
import { readBlob } from "./private-files.js";
import { privateStore } from "./private-store.js";

/** A page cannot open the user's files, so it is given them. Only a worker can read a Blob. */
export const givenFiles = new Map<string, Uint8Array<ArrayBuffer> | Blob>();

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

function contentOf(name: string): Uint8Array<ArrayBuffer> | Blob {
  const content = givenFiles.get(name);
  if (!content)
    throw new InputError(
      `${name}: a browser cannot open this file by its name; drop it onto the page, or pass it in the option "files"`,
    );
  return content;
}

function accessTo(content: Uint8Array<ArrayBuffer> | Blob): {
  size: number;
  read(offset: number, length: number): Uint8Array<ArrayBuffer>;
} {
  if (content instanceof Blob)
    return { size: content.size, read: (offset, length) => readBlob(content.slice(offset, offset + length)) };
  return { size: content.length, read: (offset, length) => content.subarray(offset, offset + length) };
}

/** A folder is known by the files "folder/name". */
const namesIn = (folder: string): string[] =>
  [...givenFiles.keys()].filter((name) => name.startsWith(`${folder}/`)).map((name) => name.slice(folder.length + 1));

const files: Files = {
  resolve: (base, path) =>
    [`${base}/${path}`, path].find((name) => givenFiles.has(name) || namesIn(name).length > 0) ?? baseName(path),
  inspect: (name) =>
    givenFiles.has(name) || namesIn(name).length === 0 ? accessTo(contentOf(name)).size : namesIn(name),
  read: (name, length, offset = 0) => accessTo(contentOf(name)).read(offset, length),
  async *gunzip(name) {
    const reader = new Blob([contentOf(name)]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
    for (let next = await reader.read(); next.value; next = await reader.read()) yield next.value;
  },
  expose: (library, name, bytes) =>
    exposeToHdf5(library, accessTo((bytes as Uint8Array<ArrayBuffer>) ?? contentOf(name))),
};

export const NO_WEBGPU =
  "this browser offers no WebGPU. Use a current Chrome or Edge, on https or on localhost; on Linux, enable chrome://flags/#enable-unsafe-webgpu and #enable-vulkan. The command `ahydro run` needs no browser";

async function openGpu(wanted?: string): Promise<Gpu> {
  const request = (options: GPURequestAdapterOptions): Promise<GPUAdapter | null> | undefined =>
    navigator.gpu?.requestAdapter(options);
  const core = await request({ powerPreference: "high-performance" });
  const adapter = core ?? (await request({ featureLevel: "compatibility" }));
  if (!adapter) throw new RunError(NO_WEBGPU);
  if (wanted && !matches(describeAdapter(adapter.info), wanted))
    throw noSuchAdapter(wanted, [describeAdapter(adapter.info)]);
  const gpu = await openDevice(adapter);
  // Chrome names the interface only under --enable-webgpu-developer-features.
  const { backend } = adapter.info as { backend?: string };
  // A software adapter's memory is that of the browser's own process, which is killed if it takes much more than this.
  const memory = gpu.software ? 4 * 2 ** 30 : undefined;
  return { ...gpu, backend, compatibility: !core, memory };
}

export const browserHost: Host = {
  files,
  openGpu,
  folder: privateStore,
  hdf5: async () => startHdf5(await import("h5wasm")),
};
