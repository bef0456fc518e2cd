// Events in HepMC3's text form, as Rivet takes them.

import { hash32, uniformAt } from "../../math/random.js";
import type { ParticleList } from "./oscar.js";

export interface Beam {
  nucleons: number;
  protons: number;
}

/** What is not known is written as -1. */
export interface HeavyIonRecord {
  beams: Beam[];
  /** In GeV, for each pair of nucleons. */
  energy: number;
  impactParameter?: number;
  participants?: number[];
  collisions?: number;
  /** In mb. */
  nucleonCrossSection?: number;
  /** In percent. */
  centrality?: number;
  /** Names the random numbers. */
  key: number;
  randomPlane: boolean;
}

export const HEPMC_HEADER = "HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\nW Default\n";
export const HEPMC_FOOTER = "HepMC::Asciiv3-END_EVENT_LISTING\n";

const NUCLEON_MASS = 0.938;
const STATUS = { final: 1, beam: 4 };
const VERTEX = -1;

const particleLine = (number: number, vertex: number, id: number, values: number[], status: number): string =>
  `P ${number} ${vertex} ${id} ${values.map((x) => x.toExponential(12)).join(" ")} ${status}`;

function beamLine({ nucleons, protons }: Beam, side: number, energy: number): string {
  const id = nucleons === 1 ? 2212 : 1e9 + 1e4 * protons + 10 * nucleons;
  const momentum = (side === 0 ? 1 : -1) * Math.sqrt((energy / 2) ** 2 - NUCLEON_MASS ** 2);
  return particleLine(
    side + 1,
    0,
    id,
    [0, 0, momentum, energy / 2, NUCLEON_MASS].map((x) => nucleons * x),
    STATUS.beam,
  );
}

/** In pb: about the geometric one. Analyses of heavy ions count events, and need only that there is one. */
const crossSectionOf = ([a, b]: Beam[]): number =>
  1e10 * Math.PI * 1.3 ** 2 * (Math.cbrt(a.nucleons) + Math.cbrt(b.nucleons)) ** 2;

function heavyIonLine(record: HeavyIonRecord, plane: number): string {
  const {
    participants: [projectile, target] = [],
    collisions,
    impactParameter,
    nucleonCrossSection,
    centrality,
  } = record;
  const unknown = (count: number): undefined[] => Array.from({ length: count });
  const fields = [
    undefined,
    projectile,
    target,
    collisions,
    ...unknown(5),
    impactParameter,
    plane,
    undefined,
    nucleonCrossSection,
    centrality,
    ...unknown(4),
    0,
    0,
  ];
  return `A 0 GenHeavyIon v0 ${fields.map((field) => field ?? -1).join(" ")}`;
}

/** The lines of one sample, whose hadrons are the rows [first, end). All come from one vertex. */
export function hepMcEvent(
  list: ParticleList,
  sample: number,
  first: number,
  end: number,
  record: HeavyIonRecord,
): string[] {
  const key = hash32(record.key, sample);
  const plane = record.randomPlane ? 2 * Math.PI * uniformAt(key, 0) : 0;
  const lines = [
    `E ${sample} 1 ${end - first + 2}`,
    "U GEV MM",
    "W 1",
    `A 0 GenCrossSection ${crossSectionOf(record.beams).toExponential(3)} 0 -1 -1`,
    heavyIonLine(record, plane),
    ...record.beams.map((beam, side) => beamLine(beam, side, record.energy)),
    `V ${VERTEX} 0 [1,2]`,
  ];
  for (let row = first; row < end; row++) {
    const [energy, px, py, pz] = list.momentum.subarray(4 * row, 4 * row + 4);
    const turned = [px * Math.cos(plane) - py * Math.sin(plane), px * Math.sin(plane) + py * Math.cos(plane)];
    // A detector sees a neutral kaon as K0_S or K0_L, each half the time.
    const asSeen = uniformAt(key, row - first + 1) < 0.5 ? 310 : 130;
    const id = Math.abs(list.id[row]) === 311 ? asSeen : list.id[row];
    lines.push(particleLine(row - first + 3, VERTEX, id, [...turned, pz, energy, list.mass[row]], STATUS.final));
  }
  return lines;
}
