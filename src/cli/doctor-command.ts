import { cpus, release, totalmem } from "node:os";
import { CHECKS } from "../../bench/checks.js";
import { formatBytes, messageOf, RunError } from "../errors.js";
import { version } from "../generated/version.js";
import { adapterLabel } from "../gpu/device.js";
import { listCards } from "../hosts/node/cards.js";
import { addressLimit, allottedCores } from "../hosts/node/limits.js";
import { rounded } from "../math/numerics.js";
import { withDevices } from "../run/device-keeper.js";
import { runtimeName, say } from "./terminal.js";

/** Three planes, so that the kernels are those of 3+1D. */
const PLANES = 3;

function describeMachine(): string[] {
  const { platform, arch } = process;
  const limit = addressLimit();
  return [
    `ahydro ${version} in ${runtimeName()}, on ${platform} ${release()} ${arch}`,
    `processor: ${cpus()[0]?.model.trim()}; ${allottedCores()} cores allotted; memory ${formatBytes(totalmem())}`,
    ...(Number.isFinite(limit) ? [`address space: limited to ${formatBytes(limit)}`] : []),
    ...listCards().map(({ address, vendor }, n) => `gpu:${n}: ${vendor} at ${address}`),
  ];
}

export async function doctorCommand({ adapter }: { adapter?: string }): Promise<void> {
  const failed: string[] = [];
  console.log(["```", ...describeMachine()].join("\n"));
  try {
    await withDevices({ adapter }, async (devices) => {
      const gpu = await devices.get();
      const { maxTextureDimension2D, maxStorageBufferBindingSize } = gpu.device.limits;
      console.log(`adapter: ${adapterLabel(gpu)}; ${gpu.device.adapterInfo?.description ?? ""}`);
      console.log(
        `limits: textures of ${maxTextureDimension2D}, buffers of ${formatBytes(maxStorageBufferBindingSize)}`,
      );
      for (const { name, error, tolerance } of CHECKS) {
        const started = performance.now();
        const found = await error(gpu, PLANES).catch(messageOf);
        const passed = typeof found === "number" && found < tolerance;
        const outcome = typeof found === "number" ? `error ${rounded(found, 2)}, allowed ${tolerance}` : found;
        if (!passed) failed.push(name);
        console.log(
          `${passed ? "ok    " : "FAILED"} ${name}: ${outcome} (${((performance.now() - started) / 1000).toFixed(1)} s)`,
        );
      }
      if (gpu.advice) console.log(`note: ${gpu.advice}`);
    });
  } finally {
    console.log("```");
  }
  if (failed.length > 0)
    throw new RunError(
      `this adapter fails: ${failed.join("; ")}. Do not trust its results, and please report the block above`,
    );
  say("all checks passed");
}
