// A table of four-momentum to deposit: a row of time, x, y, eta, E, px, py, pz for each.

import type { Remarks } from "../../errors.js";
import { noRemarks } from "../../errors.js";
import { range } from "../../math/numerics.js";
import type { Header, Vocabulary } from "../tables/header.js";
import { bareName, keysByPattern } from "../tables/header.js";
import type { NumberTable } from "../tables/number-table.js";
import { readNumberTable } from "../tables/number-table.js";

/** `position` is in the grid's coordinates. `momentum` is (E, px, py, pz), Cartesian and in the lab frame. */
export interface Deposit {
  time: number;
  position: [number, number, number];
  momentum: [number, number, number, number];
}

const GREATEST_DEPOSITS = 4_000_000;
/** In GeV. No parton of a collider has more. */
export const GREATEST_DEPOSIT = 20_000;

const USUAL = ["time", "x", "y", "eta", "E", "px", "py", "pz"];

/** A "d" before a momentum marks it as a difference. */
const VOCABULARY: Vocabulary = {
  keyOf: keysByPattern({
    time: /^(t|tau|τ|time)$/,
    x: /^x$/,
    y: /^y$/,
    eta: /^(etas?|η|z)$/,
    E: /^(d|delta)?(e|p0|energy)$/,
    px: /^(d|delta)?p[x1]$/,
    py: /^(d|delta)?p[y2]$/,
    pz: /^(d|delta)?p[z3]$/,
    mT: /^mt$/,
    rapidity: /^rap(idity)?$/,
    pTau: /^d?ptau$/,
    pEta: /^d?peta$/,
  }),
  expected: "time, x, y, eta, px and py, with E and pz, mT and rapidity, or ptau and peta",
  isHarmless: (name) => /^(pdg|pid|pdgid|m|mass)$/.test(bareName(name)),
};

type Columns = (key: string) => number;

/** The ways to give E and p_z. ptau and peta are along the Milne axes at the deposit. */
const LONGITUDINAL: { keys: string[]; toLab(at: Columns): [E: number, pz: number] }[] = [
  { keys: ["E", "pz"], toLab: (at) => [at("E"), at("pz")] },
  {
    keys: ["mT", "rapidity"],
    toLab: (at) => [at("mT") * Math.cosh(at("rapidity")), at("mT") * Math.sinh(at("rapidity"))],
  },
  {
    keys: ["pTau", "pEta"],
    toLab: (at) => [
      at("pTau") * Math.cosh(at("eta")) + at("pEta") * Math.sinh(at("eta")),
      at("pEta") * Math.cosh(at("eta")) + at("pTau") * Math.sinh(at("eta")),
    ],
  },
];

function formOf(header: Header, milne: boolean, { warnings }: Remarks): (typeof LONGITUDINAL)[number] {
  const form = LONGITUDINAL.find(({ keys }) => keys.every((key) => header.has(key)));
  const lacking = ["time", "x", "y", "eta", "px", "py", ...(form ? [] : ["E", "pz"])].filter((key) => !header.has(key));
  if (!form || lacking.length > 0)
    throw header.error(`has no column ${lacking.join(", ")}; expected ${VOCABULARY.expected}`);
  if (milne === (bareName(header.nameOf("eta")) === "z") && (milne || form.keys[0] === "pTau"))
    throw header.error(
      `has t and z, where ${milne ? "a grid in Milne coordinates needs" : "ptau and peta need"} tau and eta`,
    );
  if (/mev/i.test(header.line.text)) throw header.error("momenta must be in GeV, not MeV");
  if (form.keys[0] === "pTau")
    warnings.push(`${header.path}: ${header.nameOf("pEta")} is taken to be in GeV, with its factor tau`);
  return form;
}

/** Also gives the place of each deposit in the file, for messages. */
export async function readDeposits(
  path: string,
  milne: boolean,
  remarks = noRemarks(),
): Promise<{ deposits: Deposit[]; placeOf(n: number): string }> {
  const requireWidth = (table: NumberTable): void => {
    if (!table.header && table.rows > 0 && table.width !== USUAL.length)
      throw table.errorAt(
        0,
        `has ${table.width} columns; expected the 8 of time, x, y, ${milne ? "eta" : "z"}, E, px, py, pz`,
      );
  };
  const table = await readNumberTable(path, {
    greatestValues: USUAL.length * GREATEST_DEPOSITS,
    watch: requireWidth,
    vocabulary: VOCABULARY,
    remarks,
    mayBeEmpty: true,
  });
  requireWidth(table);
  const { toLab } = table.header ? formOf(table.header, milne, remarks) : LONGITUDINAL[0];
  const keys = table.header ? table.keys : USUAL;
  if (!table.header && table.rows > 0)
    remarks.notes.push(`${path}: has no header, so its columns are taken as ${USUAL.join(", ")}`);
  const deposits = range(table.rows).map((row): Deposit => {
    const at: Columns = (key) => table.at(row, keys.indexOf(key));
    const [E, pz] = toLab(at);
    if (!(Math.max(Math.abs(E), Math.hypot(at("px"), at("py"), pz)) <= GREATEST_DEPOSIT))
      throw table.errorAt(row, `has more than ${GREATEST_DEPOSIT} GeV; momenta are in GeV, not MeV`);
    return { time: at("time"), position: [at("x"), at("y"), at("eta")], momentum: [E, at("px"), at("py"), pz] };
  });
  const isSpacelike = ({ momentum: [E, ...p] }: Deposit): boolean => Math.hypot(...p) > 1.01 * Math.abs(E);
  if (!table.header && deposits.length > 0 && deposits.every(isSpacelike))
    remarks.warnings.push(
      `${path}: every row has more momentum than energy; is E in column 5? A header can say otherwise`,
    );
  return { deposits, placeOf: (n) => `${path}, ${table.placeOf(n)}` };
}
