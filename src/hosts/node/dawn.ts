// Dawn, the WebGPU of Node: a native addon, which many systems cannot load.

import { messageOf, RunError } from "../../errors.js";
import { withoutLines } from "./libc.js";

/** Dawn says, of every adapter, that it offers fewer dynamic buffers than the driver has. ahydro needs one. */
const HARMLESS = /^Warning: maxDynamic\w+ artificially reduced.*\r?\n/gm;

function causeOfFailure(error: unknown): string {
  const message = messageOf(error);
  const missing = /version [`'"]((?:GLIBC|CXXABI)\w*_[\d.]+)/.exec(message)?.[1];
  if (missing) return `it needs ${missing}, which this system lacks`;
  if (/built for macOS|Symbol not found/i.test(message)) return "it is built for a newer macOS";
  if (/specified module could not be found/i.test(message)) return "it needs the Visual C++ runtime";
  return message.split("\n")[0];
}

/** Why Dawn cannot load; undefined if it can. */
export const dawnFailure = (): Promise<string | undefined> =>
  import("webgpu").then(
    () => undefined,
    (error) => `Dawn, the WebGPU library of Node, cannot load: ${causeOfFailure(error)}`,
  );

const instances = new Map<string, GPU>();
/** Dawn crashes if an instance is collected while its devices live. */
const retired: GPU[] = [];

/** After a reset on Direct3D 12 an instance hands back its dead device for ever, so later requests get new ones. */
export function retireInstances(): void {
  retired.push(...instances.values());
  instances.clear();
}

/** Each `route` has an instance of its own, made with `flags`. */
export async function dawnAdapter(
  route: string,
  flags: string[],
  options: GPURequestAdapterOptions,
): Promise<GPUAdapter | null> {
  const failure = await dawnFailure();
  if (failure) throw new RunError(`${failure}. Run the program with Deno, which \`npm install deno\` provides`);
  const { create } = await import("webgpu");
  return withoutLines(HARMLESS, () => {
    const instance = instances.get(route) ?? create(flags);
    instances.set(route, instance);
    return instance.requestAdapter(options);
  });
}
