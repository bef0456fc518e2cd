import type { Config } from "../config/schema.js";
import { tunedEnergy } from "../config/systems.js";

const SOURCES = { trento: "TRENTo", ipglasma: "IP-Glasma", fields: "Given fields" };
const FLOWS = { gubser: "Gubser flow", bjorken: "Bjorken flow", vacuum: "Deposits in vacuum" };

/** Which collision a report shows. */
export function collisionTitle({ initial }: Config): string {
  const { type, projectile = "Pb", target = "Pb", centrality, impact_parameter: b, file } = initial;
  if (type === "gubser" || type === "bjorken" || type === "vacuum") return FLOWS[type];
  if (type !== "glauber") return `${SOURCES[type]}${file ? ` from ${file.split(/[\\/]/).at(-1)}` : ""}`;
  const energy = tunedEnergy(initial);
  const at = energy && (energy < 1000 ? `${energy} GeV` : `${energy / 1000} TeV`);
  const chosen = centrality ? `, ${centrality.join("–")}%` : b === undefined ? "" : `, b = ${[b].flat().join("–")} fm`;
  return `${projectile}+${target}${at ? ` at ${at}` : ""}${chosen}`;
}
