import { existsSync, readdirSync } from "node:fs";
import { constants } from "node:os";
import { InputError, RunError } from "../../errors.js";
import {
  type AdapterDescription,
  describeAdapter,
  type Gpu,
  matches,
  noSuchAdapter,
  openDevice,
} from "../../gpu/device.js";
import { bundled } from "./bundled.js";
import { cardSelection, namesCard } from "./cards.js";
import { dawnAdapter, retireInstances } from "./dawn.js";
import { allottedCores, memoryForGrids, requireWorkingSpace, systemText } from "./limits.js";

type Route = () => Promise<GPUAdapter | null>;

interface DenoGlobal {
  dlopen(path: string, symbols: object): unknown;
}
const deno = (globalThis as { Deno?: DenoGlobal }).Deno;

async function withSwiftShader<T>(request: () => Promise<T>): Promise<T | null> {
  const folder = await bundled("swiftshader", ["swiftshader.tar"]);
  if (!folder) return null;
  const loader = `${folder}/libvulkan.so.1`;
  const RTLD_NODELETE = 0x1000;
  try {
    // Loading the Vulkan loader by its path lets it be found by name afterwards.
    if (deno) deno.dlopen(loader, {});
    else process.dlopen({ exports: {} }, loader, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Node objects that it is no addon, but it stays loaded. Without --allow-ffi, Deno uses the system's loader.
  }
  const before = process.env.VK_DRIVER_FILES;
  process.env.VK_DRIVER_FILES = `${folder}/vk_swiftshader_icd.json`;
  try {
    return await request();
  } finally {
    if (before === undefined) delete process.env.VK_DRIVER_FILES;
    else process.env.VK_DRIVER_FILES = before;
  }
}

const power = (powerPreference: GPUPowerPreference): GPURequestAdapterOptions => ({ powerPreference });

/** Without a device node there is nothing to probe, and probing makes the Vulkan drivers complain on stderr. */
export const mayHaveGpu = (): boolean =>
  process.platform !== "linux" ||
  readdirSync("/dev").some((name) => /^(dri|dxg|kfd|nvidia|nvhost|nvgpu|nvmap|mali|kgsl)/.test(name));

function nodeRoutes(): Record<string, Route> {
  return {
    hardware: async () => (mayHaveGpu() ? dawnAdapter("default", [], power("high-performance")) : null),
    integrated: async () => (mayHaveGpu() ? dawnAdapter("default", [], power("low-power")) : null),
    // Dawn rejects Mesa's Vulkan rasteriser, so llvmpipe is reached through OpenGL ES.
    llvmpipe: async () => {
      if (process.platform !== "linux") return null;
      process.env.EGL_PLATFORM ??= "surfaceless";
      return dawnAdapter("gles", ["backend=opengles"], { featureLevel: "compatibility" });
    },
    swiftshader: () => withSwiftShader(() => dawnAdapter("swiftshader", ["backend=vulkan"], {})),
  };
}

/** Deno makes one instance per process, so SwiftShader has to be chosen before the first request. */
function denoRoutes(wanted?: string): Record<string, Route> {
  const folders = ["/usr/share/vulkan/icd.d", "/etc/vulkan/icd.d"];
  const hasDriver =
    process.platform !== "linux" ||
    ["VK_DRIVER_FILES", "VK_ICD_FILENAMES", "DENO_WEBGPU_BACKEND"].some((name) => process.env[name]) ||
    folders.some((folder) => existsSync(folder) && readdirSync(folder).length > 0);
  const request = (preference: GPUPowerPreference) => (): Promise<GPUAdapter | null> =>
    navigator.gpu.requestAdapter(power(preference));
  if (hasDriver && wanted !== "swiftshader")
    return { hardware: request("high-performance"), integrated: request("low-power") };
  return { swiftshader: () => withSwiftShader(request("high-performance")) };
}

/** Hardware first, then llvmpipe, then SwiftShader. Each is looked for only when the ones before it are turned down. */
async function* adapters(wanted?: string): AsyncGenerator<GPUAdapter> {
  // llvmpipe would start a thread for every core that it sees.
  process.env.LP_NUM_THREADS ??= String(allottedCores());
  // It would also leave half of each AVX-512 register unused, which costs the step a sixth.
  if (/\bavx512vl\b/.test(systemText("/proc/cpuinfo"))) process.env.LP_NATIVE_VECTOR_WIDTH ??= "512";
  const routes = deno ? denoRoutes(wanted) : nodeRoutes();
  const seen = new Set<string>();
  const software: GPUAdapter[] = [];
  for (const name of new Set([...(wanted && wanted in routes ? [wanted] : []), ...Object.keys(routes)])) {
    const adapter = await routes[name]();
    const description = adapter && describeAdapter(adapter.info);
    if (!adapter || !description || seen.has(description.name)) continue;
    seen.add(description.name);
    if (description.software && description.name !== name) software.push(adapter);
    else yield adapter;
  }
  yield* software;
}

function fasterThanSwiftShader(): string {
  const packages = deno ? "mesa-vulkan-drivers" : "libegl-dev libgl1-mesa-dri";
  return `SwiftShader is slow. Mesa's llvmpipe is ten times faster, and is the default once it is installed: on Debian or Ubuntu, apt install ${packages}`;
}

function interfaceOf({ name }: AdapterDescription): Pick<Gpu, "backend" | "compatibility"> {
  if (!deno && name === "llvmpipe") return { backend: "Dawn on OpenGL ES", compatibility: true };
  const native = { darwin: "Metal", win32: "Direct3D 12" }[process.platform as string] ?? "Vulkan";
  return { backend: deno ? `wgpu on ${process.env.DENO_WEBGPU_BACKEND ?? native}` : `Dawn on ${native}` };
}

export async function listAdapters(): Promise<(AdapterDescription & { limits: GPUSupportedLimits })[]> {
  const found = [];
  for await (const adapter of adapters()) found.push({ ...describeAdapter(adapter.info), limits: adapter.limits });
  return found;
}

export async function openGpu(named = process.env.AHYDRO_ADAPTER, { afterLoss = false } = {}): Promise<Gpu> {
  if (named?.toLowerCase() === "all")
    throw new InputError('the adapter "all" is for `ahydro ensemble`; an event runs on one');
  if (afterLoss) retireInstances();
  requireWorkingSpace();
  Object.assign(process.env, cardSelection(named));
  const wanted = namesCard(named) ? "hardware" : named;
  const others: AdapterDescription[] = [];
  for await (const adapter of adapters(wanted)) {
    const description = describeAdapter(adapter.info);
    if (matches(description, wanted)) {
      const gpu = await openDevice(adapter);
      gpu.device.lost.then(({ reason }) => reason !== "destroyed" && retireInstances());
      const advice = description.name === "swiftshader" ? fasterThanSwiftShader() : undefined;
      return {
        ...gpu,
        ...interfaceOf(description),
        advice,
        memory: description.software ? memoryForGrids() : undefined,
      };
    }
    others.push(description);
  }
  if (wanted) throw noSuchAdapter(wanted, others);
  throw new RunError(
    "no WebGPU adapter was found. Install the GPU's Vulkan driver or, on Linux, Mesa (libegl-dev libgl1-mesa-dri)",
  );
}
