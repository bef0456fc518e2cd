import type { Config } from "../config/schema.js";
import { SYSTEMS } from "../config/systems.js";

const SOURCES = { trento: "TRENTo", ipglasma: "IP-Glasma", fields: "Given fields" };
const FLOWS = { gubser: "Gubser flow", bjorken: "Bjorken flow", vacuum: "Deposits in vacuum" };

/** A boost-invariant collision has no energy among its settings, but a named system's cross section tells it. */
function energyOf({ collision_energy, projectile, target, cross_section }: Config["initial"]): number | undefined {
  const name = Object.keys(SYSTEMS).find((one) => {
    const own = SYSTEMS[one].config.initial;
    return (
      own.projectile === projectile &&
      own.target === target &&
      own.cross_section === cross_section &&
      !own.collision_energy
    );
  });
  return collision_energy ?? (name === undefined ? undefined : Number(/\d+/.exec(name)?.[0]));
}

/** Which collision a report shows. */
export function collisionTitle({ initial }: Config): string {
  const { type, projectile = "Pb", target = "Pb", centrality, impact_parameter: b, file } = initial;
  if (type === "gubser" || type === "bjorken" || type === "vacuum") return FLOWS[type];
  if (type !== "glauber") return `${SOURCES[type]}${file ? ` from ${file.split(/[\\/]/).at(-1)}` : ""}`;
  const energy = energyOf({ ...initial, projectile, target });
  const at = energy && (energy < 1000 ? `${energy} GeV` : `${energy / 1000} TeV`);
  const chosen = centrality ? `, ${centrality.join("–")}%` : b === undefined ? "" : `, b = ${[b].flat().join("–")} fm`;
  return `${projectile}+${target}${at ? ` at ${at}` : ""}${chosen}`;
}
