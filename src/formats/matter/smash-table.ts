// SMASH's particles.txt, and the decaymodes.txt beside it.

import { InputError } from "../../errors.js";
import { sum } from "../../math/numerics.js";
import { isFile } from "../files/bytes.js";
import type { Line } from "../tables/text.js";
import { lineError, scanLines, toNumber } from "../tables/text.js";
import type { HadronState } from "./hadron-state.js";
import { isHadron, normalised, quarksOf } from "./hadron-state.js";
import type { Multiplet } from "./isospin-multiplets.js";
import { membersOfMultiplet, statesOf } from "./isospin-multiplets.js";

const BAR = "\u0305";
const CHARGES: Record<string, number> = { "⁺⁺": 2, "⁺": 1, "⁰": 0, "⁻": -1, "⁻⁻": -2 };
const GREATEST_MULTIPLETS = 2000;

/** A name, a mass, a width, a parity and ids. */
export const isSmashState = (fields: string[]): boolean => fields.length >= 5 && /^[+-]$/.test(fields[3]);

const wordsOf = ({ text }: Line): string[] => text.replace(/#.*/, "").trim().split(/\s+/);

/** One file may call a single state Ω⁻, and the other Ω. */
const withoutCharge = (name: string): string => name.replace(/[⁺⁰⁻]{1,2}$/, "");

/** B, S and Q of a light hadron's id. A meson's id is positive where its heavier quark is u, or anti-d or anti-s. */
function numbersOfId(id: number): { baryon: number; strangeness: number; charge: number } {
  const quarks = quarksOf(id);
  const heavier = quarks[0] === 2 ? 1 : -1;
  const signs = quarks.length === 3 ? [1, 1, 1] : [heavier, -heavier];
  const total = (of: (quark: number) => number): number =>
    Math.sign(id) * sum(quarks.map((quark, n) => signs[n] * of(quark))) + 0;
  return {
    baryon: total(() => 1) / 3,
    strangeness: total((quark) => -Number(quark === 3)),
    charge: total((quark) => (quark === 2 ? 2 : -1)) / 3,
  };
}

/** Undefined for leptons, nuclei and heavy flavours, which are no part of the gas. */
function multipletOf(line: Line, path: string): Multiplet | undefined {
  const [name, ...rest] = wordsOf(line);
  const [mass, width, , ...listed] = rest.map(toNumber);
  if (!(isSmashState(wordsOf(line)) && mass >= 0 && width >= 0 && listed.every(Number.isInteger)))
    throw lineError(path, line, "expected a name, a mass, a width, a parity and the ids of the charge states");
  const [first] = listed;
  const parity = rest[2] === "+" ? 1 : -1;
  const common = { name: withoutCharge(name), parity, mass: 1000 * mass, width: 1000 * width, decays: {} };
  if (first === 22) return { ...common, ids: [22], spinStates: 2, baryon: 0, strangeness: 0 };
  if (first < 100 || first >= 1e9 || quarksOf(first).some((quark) => quark > 3)) return undefined;
  if (mass > 50 || width > 2)
    throw lineError(path, line, `the mass and the width, ${mass} and ${width}, must be in GeV, not MeV`);
  if (mass < 0.01) throw lineError(path, line, `a hadron needs a mass; this one has ${mass} GeV`);
  const { baryon, strangeness } = numbersOfId(first);
  const chargeOf = (id: number): number => numbersOfId(id).charge;
  const implied = baryon === 0 && strangeness === 0 ? listed.filter((id) => chargeOf(id) > 0).map((id) => -id) : [];
  const ids = [...listed, ...implied].sort((a, b) => chargeOf(a) - chargeOf(b));
  // An eighth digit adds to the last, for spins that one digit cannot hold.
  return {
    ...common,
    mass: ids.map(() => common.mass),
    ids,
    spinStates: (first % 10) + Math.floor(first / 1e7),
    baryon,
    strangeness,
  };
}

/** The charge states of a multiplet may stand on lines of their own. */
function joined(a: Multiplet | undefined, b: Multiplet): Multiplet {
  if (!a || a.ids.some((id) => b.ids.includes(id))) return b;
  const masses = [a.mass, b.mass].flat();
  const members = [...a.ids, ...b.ids]
    .map((id, n) => ({ id, mass: masses[n] }))
    .sort((x, y) => numbersOfId(x.id).charge - numbersOfId(y.id).charge);
  return { ...a, ids: members.map(({ id }) => id), mass: members.map(({ mass }) => mass) };
}

/** A daughter as `Multiplet.decays` writes it; undefined if it is not in the table. */
function daughterOf(word: string, byName: Map<string, Multiplet>): string | undefined {
  const anti = word.includes(BAR);
  const name = word.replace(BAR, "");
  if (byName.has(name)) return anti ? `~${name}` : name;
  const [, stem, mark] = /^(.*?)([⁺⁰⁻]{1,2})$/.exec(name.slice(0, 100)) ?? [];
  const sign = anti ? -1 : 1;
  const multiplet = byName.get(stem);
  const member = multiplet && membersOfMultiplet(multiplet).find(({ charge }) => sign * charge === CHARGES[mark]);
  return member && String(sign * member.id);
}

/** A line with a name opens a state. Each of its channels is a ratio, an angular momentum and the daughters. */
async function readDecayModes(path: string, byName: Map<string, Multiplet>, leftOut: Set<string>): Promise<void> {
  let parent: string | undefined;
  await scanLines(path, (line) => {
    if (!line.data) return;
    const [first, , ...words] = wordsOf(line);
    if (wordsOf(line).length === 1) {
      parent = withoutCharge(first);
      if (!byName.has(parent) && !leftOut.has(parent))
        throw lineError(path, line, `${parent.slice(0, 40)} is not among the particles`);
      return;
    }
    const ratio = toNumber(first);
    if (parent === undefined || !(ratio >= 0 && ratio <= 1.5) || words.length < 1 || words.length > 5)
      throw lineError(
        path,
        line,
        "expected a name alone, or under one a branching ratio, an angular momentum and the daughters",
      );
    const daughters = words.map((word) => daughterOf(word, byName));
    const lacking = words.filter((_, n) => daughters[n] === undefined);
    const isLeftOut = (word: string): boolean => [...leftOut].some((name) => word.replace(BAR, "").startsWith(name));
    const unknown = lacking.find((word) => !isLeftOut(word));
    const { decays } = byName.get(parent) ?? {};
    if (decays && unknown)
      throw lineError(path, line, `the daughter ${unknown.slice(0, 40)} is not among the particles`);
    if (decays && lacking.length === 0) decays[daughters.join(" ")] = (decays[daughters.join(" ")] ?? 0) + 100 * ratio;
  });
}

export async function readSmashTable(path: string, warnings: string[], decays = true): Promise<HadronState[]> {
  const byName = new Map<string, Multiplet>();
  const leftOut = new Set<string>();
  const lines = new Map<string, Line>();
  await scanLines(path, (line) => {
    if (!line.data) return;
    const multiplet = multipletOf(line, path);
    if (multiplet) lines.set(multiplet.name, line);
    if (multiplet) byName.set(multiplet.name, joined(byName.get(multiplet.name), multiplet));
    else leftOut.add(withoutCharge(wordsOf(line)[0]));
    if (byName.size + leftOut.size > GREATEST_MULTIPLETS)
      throw lineError(path, line, `the limit is ${GREATEST_MULTIPLETS} multiplets`);
  });
  for (const [name, multiplet] of byName)
    if (membersOfMultiplet(multiplet).some(({ id, charge }) => id !== 22 && charge !== numbersOfId(id).charge))
      throw lineError(path, lines.get(name) as Line, `the ids of ${name} are no whole multiplet of isospin`);
  if (leftOut.size > 0) warnings.push(`${path}: its ${leftOut.size} leptons, nuclei and heavy flavours are left out`);
  const modes = path.replace(/[^\\/]*$/, (name) =>
    name.includes("particles") ? name.replace("particles", "decaymodes") : "decaymodes.txt",
  );
  if (decays || isFile(modes)) await readDecayModes(modes, byName, leftOut);
  const states = statesOf([...byName.values()]);
  if (!states.some(isHadron)) throw new InputError(`${path}: holds no hadron`);
  const byId = new Map(states.map((state) => [state.id, state]));
  return states.map((state) => {
    const strong = state.channels.filter(({ daughters }) =>
      (["baryon", "strangeness"] as const).every(
        (key) => sum(daughters.map((id) => byId.get(id)?.[key] ?? 0)) === state[key],
      ),
    );
    return { ...state, channels: normalised(strong) };
  });
}
