import { RunError } from "../errors.js";
import { markdownTable } from "../formats/tables/markdown.js";
import { listAdapters } from "../hosts/node/adapters.js";
import { listCards } from "../hosts/node/cards.js";

export async function devicesCommand(): Promise<void> {
  const adapters = await listAdapters();
  if (adapters.length === 0) throw new RunError("no WebGPU adapter was found");
  console.log(
    markdownTable([
      ["adapter", "kind", "largest texture", "default"],
      ...adapters.map(({ name, software, limits }, n) => [
        name,
        software ? "software (CPU)" : "hardware",
        limits.maxTextureDimension2D,
        n === 0 ? "yes" : "",
      ]),
    ]),
  );
  const cards = listCards();
  if (cards.length > 1)
    console.log(
      cards.map(({ address, vendor }, n) => `--adapter gpu:${n} takes the ${vendor} card at ${address}`).join("\n"),
    );
}
