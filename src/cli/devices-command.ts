import { RunError } from "../errors.js";
import { listAdapters } from "./adapters.js";
import { printTable } from "./terminal.js";

export async function devicesCommand(): Promise<void> {
  const adapters = await listAdapters();
  if (adapters.length === 0) throw new RunError("no WebGPU adapter was found");
  printTable([
    ["adapter", "kind", "largest texture", "default"],
    ...adapters.map(({ name, software, limits }, n) => [
      name,
      software ? "software (CPU)" : "hardware",
      limits.maxTextureDimension2D,
      n === 0 ? "yes" : "",
    ]),
  ]);
}
