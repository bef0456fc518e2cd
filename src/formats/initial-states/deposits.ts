// A table of four-momentum to deposit: a row of time, x, y, eta, E, px, py, pz for each.

import type { Remarks } from "../../errors.js";
import { InputError, noRemarks } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { readHead } from "../files/bytes.js";
import { isNumPy } from "../files/numpy.js";
import { quarksOf } from "../matter/hadron-state.js";
import type { Header, Vocabulary } from "../tables/header.js";
import { bareName, keysByPattern } from "../tables/header.js";
import { NumberTable, readNumberTable, type TableLimits } from "../tables/number-table.js";
import { type Line, lineError, scanLines } from "../tables/text.js";

/** `position` is in the grid's coordinates. `momentum` is (E, px, py, pz), Cartesian and in the lab frame. */
export interface Deposit {
  time: number;
  position: [number, number, number];
  momentum: [number, number, number, number];
  /** The net baryon number that it brings to a medium with baryons. */
  baryons?: number;
}

const GREATEST_DEPOSITS = 4_000_000;
/** In GeV. No parton of a collider has more. */
const GREATEST_DEPOSIT = 20_000;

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
    baryons: /^(b|baryons?|baryon(number|charge))$/,
    pdg: /^(pdg|pid|pdgid)$/,
  }),
  expected: "time, x, y, eta, px and py, with E and pz, mT and rapidity, or ptau and peta",
  isHarmless: (name) =>
    /^(m|mass|charge|strangeness|ncoll|formtime|xsecfac|proc(id|type)origin|timelastcoll|pdgmother[12])$/.test(
      bareName(name),
    ),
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

const isOscar = ({ text }: Line): boolean => /OSCAR2013/.test(text);

/** Of a PDG id; a nucleus is 10LZZZAAAI. */
function baryonsOf(id: number): number {
  if (Math.abs(id) >= 1e9) return Math.sign(id) * (Math.floor(Math.abs(id) / 10) % 1000);
  return quarksOf(id).length === 3 ? Math.sign(id) : 0;
}

/** A transport code writes all its events into one file. This reads one of them, and counts them. */
async function tableOfEvent(
  path: string,
  limits: TableLimits,
  wanted: number,
): Promise<{ table: NumberTable; events: number }> {
  if (isNumPy(await readHead(path))) return { table: await readNumberTable(path, limits), events: 1 };
  const table = new NumberTable(path, limits);
  let events = 0;
  let isOpen = false;
  await scanLines(path, (line) => {
    if (!line.data && /^event\s+\d+/i.test(line.comment)) isOpen = false;
    else {
      if (line.data && !isOpen && /^[-+.\d]/.test(line.data)) {
        isOpen = true;
        events++;
      }
      const text = line.text.replace(/^#!OSCAR2013\S*\s+\S+(.*)/, "#$1");
      if (events === 0 || events === wanted + 1)
        table.add(text === line.text ? line : { ...line, comment: text.slice(1) });
    }
  });
  if (wanted >= Math.max(events, 1))
    throw new InputError(`${path}: has ${events} events, so source.event = ${wanted} is not there`);
  return { table: table.finish(), events };
}

function formOf(
  header: Header,
  milne: boolean,
  { warnings }: Remarks,
  headings: Line[],
): (typeof LONGITUDINAL)[number] {
  const form = LONGITUDINAL.find(({ keys }) => keys.every((key) => header.has(key)));
  const lacking = ["time", "x", "y", "eta", "px", "py", ...(form ? [] : ["E", "pz"])].filter((key) => !header.has(key));
  if (!form || lacking.length > 0)
    throw header.error(`has no column ${lacking.join(", ")}; expected ${VOCABULARY.expected}`);
  if (!isOscar(header.line) && milne === (bareName(header.nameOf("eta")) === "z") && (milne || form.keys[0] === "pTau"))
    throw header.error(
      `has t and z, where ${milne ? "a grid in Milne coordinates needs" : "ptau and peta need"} tau and eta`,
    );
  const units = headings.find(({ number, text }) => number >= header.line.number && /mev/i.test(text));
  if (units) throw lineError(header.path, units, "momenta must be in GeV, not MeV");
  if (form.keys[0] === "pTau")
    warnings.push(`${header.path}: ${header.nameOf("pEta")} is taken to be in GeV, with its factor tau`);
  return form;
}

/** Also gives the place of each deposit in the file, for messages. */
export async function readDeposits(
  path: string,
  milne: boolean,
  remarks = noRemarks(),
  event?: number,
): Promise<{ deposits: Deposit[]; placeOf(n: number): string }> {
  const requireWidth = (table: NumberTable): void => {
    if (!table.header && table.rows > 0 && table.width !== USUAL.length)
      throw table.errorAt(
        0,
        `has ${table.width} columns; expected the 8 of time, x, y, ${milne ? "eta" : "z"}, E, px, py, pz`,
      );
  };
  const limits = {
    greatestValues: USUAL.length * GREATEST_DEPOSITS,
    watch: requireWidth,
    vocabulary: VOCABULARY,
    remarks,
    mayBeEmpty: true,
  };
  const { table, events } = await tableOfEvent(path, limits, event ?? 0);
  if (events > 1 && event === undefined)
    remarks.warnings.push(`${path}: has ${events} events, of which the first is taken; source.event picks another`);
  requireWidth(table);
  const { toLab } = table.header ? formOf(table.header, milne, remarks, table.headings) : LONGITUDINAL[0];
  const keys = table.header ? table.keys : USUAL;
  if (!table.header && table.rows > 0)
    remarks.notes.push(`${path}: has no header, so its columns are taken as ${USUAL.join(", ")}`);
  const toMilne = milne && table.header !== undefined && isOscar(table.header.line);
  const deposits = range(table.rows).map((row): Deposit => {
    const at: Columns = (key) => table.at(row, keys.indexOf(key));
    const [E, pz] = toLab(at);
    if (!(Math.max(Math.abs(E), Math.hypot(at("px"), at("py"), pz)) <= GREATEST_DEPOSIT))
      throw table.errorAt(row, `has more than ${GREATEST_DEPOSIT} GeV; momenta are in GeV, not MeV`);
    const [t, z] = [at("time"), at("eta")];
    // What is outside the light cone gets the time 0, and so is left out with a warning.
    const [time, along] = toMilne ? (t > Math.abs(z) ? [Math.sqrt(t * t - z * z), Math.atanh(z / t)] : [0, 0]) : [t, z];
    const baryons = keys.includes("baryons") ? at("baryons") : keys.includes("pdg") && baryonsOf(at("pdg"));
    return {
      time,
      position: [at("x"), at("y"), along],
      momentum: [E, at("px"), at("py"), pz],
      ...(baryons && { baryons }),
    };
  });
  const isSpacelike = ({ momentum: [E, ...p] }: Deposit): boolean => Math.hypot(...p) > 1.01 * Math.abs(E);
  if (!table.header && deposits.length > 0 && deposits.every(isSpacelike))
    remarks.warnings.push(
      `${path}: every row has more momentum than energy; is E in column 5? A header can say otherwise`,
    );
  return { deposits, placeOf: (n) => `${path}, ${table.placeOf(n)}` };
}
