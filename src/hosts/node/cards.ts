// Identical GPUs have one name, and WebGPU cannot number them. On Linux, Mesa's device-selection layer of Vulkan
// hides all but the one at a PCI address, whoever made the card.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { systemNames, systemText } from "./limits.js";

export interface Card {
  address: string;
  vendor: string;
}

const VENDORS: Record<string, string> = { "0x10de": "NVIDIA", "0x1002": "AMD", "0x8086": "Intel" };
const LAYER_FOLDERS = ["usr/share", "usr/local/share", "etc"].map((base) => `${base}/vulkan/implicit_layer.d`);

/** In the order of their addresses, which is how nvidia-smi and Slurm count. Intel's come last, being mostly built in. */
export function listCards(root = "/"): Card[] {
  const folder = join(root, "sys/bus/pci/devices");
  const cards = (systemNames(folder) ?? []).sort().flatMap((address) => {
    const vendor = VENDORS[systemText(join(folder, address, "vendor"))];
    return vendor && systemText(join(folder, address, "class")).startsWith("0x03") ? [{ address, vendor }] : [];
  });
  return cards.sort((a, b) => Number(a.vendor === "Intel") - Number(b.vendor === "Intel"));
}

/** The numbers of the cards that Slurm has allotted; or else of all, but for a built-in one beside others. */
export function usableCards(environment = process.env, root = "/"): number[] {
  const allotted = (environment.SLURM_STEP_GPUS ?? environment.SLURM_JOB_GPUS)?.match(/\d+/g);
  if (allotted) return allotted.map(Number);
  const cards = listCards(root);
  const separate = cards.filter(({ address }) => !address.endsWith(":00:02.0"));
  return (separate.length > 0 ? separate : cards).map((card) => cards.indexOf(card));
}

export const namesCard = (wanted?: string): boolean => /^gpu:/i.test(wanted ?? "");

/** The variables that select the card that `wanted` names as gpu:N; or else the one that Slurm has allotted. */
export function cardSelection(
  wanted: string | undefined,
  environment = process.env,
  root = "/",
): Record<string, string> {
  const asked = namesCard(wanted);
  const allotted = /^\d+/.exec(environment.SLURM_STEP_GPUS ?? environment.SLURM_JOB_GPUS ?? "")?.[0];
  if (!asked && (allotted === undefined || environment.DRI_PRIME)) return {};
  const cards = listCards(root);
  const index = asked ? (wanted as string).slice("gpu:".length) : (allotted as string);
  const card = /^\d+$/.test(index) ? cards[Number(index)] : undefined;
  const hasLayer = LAYER_FOLDERS.some((folder) => existsSync(join(root, folder, "VkLayer_MESA_device_select.json")));
  if (asked && !card)
    throw new InputError(`no adapter matches "${wanted}"; this machine has ${cards.length} GPUs, counted from gpu:0`);
  if (asked && cards.length > 1 && !hasLayer)
    throw new InputError(`the adapter "${wanted}" needs Vulkan's device-selection layer; install mesa-vulkan-drivers`);
  if (!card || cards.length === 1) return {};
  return { DRI_PRIME: `pci-${card.address.replace(/[:.]/g, "_")}`, MESA_VK_DEVICE_SELECT_FORCE_DEFAULT_DEVICE: "1" };
}
