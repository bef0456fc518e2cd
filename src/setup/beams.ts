// The beams that a HepMC3 file names. A boost-invariant fluid knows nothing of them.

import type { Config } from "../config/schema.js";
import { energyOfSystem } from "../config/systems.js";
import type { Beam } from "../formats/for-others/hepmc.js";
import { NUCLEUS } from "../initial/glauber/nucleus.js";

const PROTONS = {
  p: 1,
  d: 1,
  H3: 1,
  He3: 2,
  He4: 2,
  C: 6,
  O: 8,
  Ne: 10,
  Ar: 18,
  Cu: 29,
  Zr: 40,
  Ru: 44,
  Xe: 54,
  Au: 79,
  Pb: 82,
  U: 92,
};
const FALLBACK_ENERGY = 5020;

const energyOf = ({ hadrons, initial }: Config): number | undefined => hadrons?.beam_energy ?? energyOfSystem(initial);

export function beamsFor(config: Config): { beams: Beam[]; energy: number } {
  const { projectile = "Pb", target = "Pb" } = config.initial;
  const beams = (config.hadrons?.beams ?? [projectile, target]).map((name) => ({
    nucleons: NUCLEUS[name].nucleons,
    protons: PROTONS[name],
  }));
  return { beams, energy: energyOf(config) ?? FALLBACK_ENERGY };
}

/** Of what had to be assumed. */
export function beamWarnings(config: Config): string[] {
  const { hadrons, initial } = config;
  if (!hadrons?.formats.includes("hepmc3")) return [];
  const warnings: string[] = [];
  if (!hadrons.beams && initial.type !== "glauber")
    warnings.push("hadrons.hepmc names Pb+Pb as its beams; hadrons.beams gives others");
  if (energyOf(config) === undefined)
    warnings.push(`hadrons.hepmc names an energy of ${FALLBACK_ENERGY} GeV; hadrons.beam_energy gives another`);
  return warnings;
}
