// What a published table says about itself, in its names and qualifiers.

import { type ErrorSource, rangeIn, type Series } from "./measurement.js";

/** Without TeX, in lower case. */
const plain = (text: string): string =>
  text
    .slice(0, 400)
    .replace(/\\(overline|bar)\s*\{?\s*(?:\\(?:rm|mathrm)\s*\{?)?\s*\\?([a-z]+)/gi, "$2bar")
    .replace(/\\pm|±|\+\/?-/g, "±")
    .replace(/\\(mathrm|textrm|rm|text|it|left|right|frac)(?![a-z])|[_{}$^\\]/g, "")
    .replaceAll("π", "pi")
    .replace(/[−⁻]/g, "-")
    .replaceAll("⁺", "+")
    .toLowerCase();

const AXES: [RegExp, string][] = [
  [/cent|%|pct/, "centrality"],
  [/^(mean|average|avg|langle)?p(t|perp)|^transversemomentum/, "pT"],
  [/^(mean|average|avg|langle)?k(t|perp)/, "kT"],
  [/^(m(ll|ee|mumu|inv)?$|(invariant)?mass)/, "M"],
  [/^(eta|η|pseudo)/, "eta"],
  [/^(y$|y(cms?|lab)$|yrap|rapidity)/, "y"],
];

/** Undefined for any other, and for one that is divided by something, as p_T / n_q is. */
export function axisNamed(name: string): string | undefined {
  const text = plain(name).replace(/[gm]ev\s*\/?\s*c?/, "");
  const axis = AXES.find(([pattern]) => pattern.test(text.replace(/[^a-z%η]/g, "")))?.[1];
  return axis !== "centrality" && text.includes("/") ? undefined : axis;
}

const START = "(?<![a-z\\d*])";
const END = "(?![a-z\\d*])";
const CHARGED_NAMES = Object.entries({
  "pion+": "pi(?:on)?\\s?(?:\\+|plus)",
  "pion-": "pi(?:on)?\\s?(?:-|minus)",
  "kaon+": "k(?:a|aon)?\\s?(?:\\+|plus)",
  "kaon-": "k(?:a|aon)?\\s?(?:-|minus)",
  "proton-": "pbar|anti-?\\s?p(?:rotons?)?",
  "proton+": "(?<!anti-?\\s?)(?:protons?|p(?![ ]?\\(?t\\b))",
  "charged+": "h\\s?\\+",
  "charged-": "h\\s?-",
}).map(([kind, pattern]): [string, RegExp] => [kind, new RegExp(`${START}(?:${pattern})${END}`)]);
const BOTH_CHARGES = Object.entries({ pion: "pi", kaon: "k", charged: "h" }).map(([kind, symbol]): [string, RegExp] => [
  kind,
  new RegExp(`${START}${symbol}\\s?±`),
]);

/** The hadrons that one name or qualifier speaks of. A reaction's beams are none of them. */
function kindsIn(given: string): string[] {
  const whole = plain(given);
  const products = whole.includes("-->") ? [...whole.matchAll(/-->([^,]*)/g)].map(([, after]) => after) : [whole];
  const text = products
    .join(" ")
    .replace(/\bp\s?[-+]?\s?(p|pb|au)\b/g, products[0] === whole ? " " : "$&")
    .replace(/(?<=[a-z][+-])\s?\+|(?<=[a-z])\+(?=pbar|anti)/g, " ");
  return [
    ...CHARGED_NAMES.flatMap(([kind, pattern]) => (pattern.test(text) ? [kind] : [])),
    ...BOTH_CHARGES.flatMap(([kind, pattern]) => (pattern.test(text) ? [`${kind}+`, `${kind}-`] : [])),
  ];
}

export interface Description {
  /** As "pion+", or "pion" for both charges. Undefined unless it names just one family. */
  kind?: string;
  /** It is the mean of the two charges. */
  halved: boolean;
  inMeV: boolean;
  inPercent: boolean;
  /** It is one hadron over another. */
  isRatio: boolean;
  /** It is divided by the number of quarks. */
  perQuark: boolean;
  centrality?: [number, number];
}

function classIn({ name, qualifiers }: Series): [number, number] | undefined {
  const named = qualifiers.map((text) => (/cent/i.test(text) ? rangeIn(text) : undefined)).find(Boolean);
  const inWords = [...qualifiers, name].map(
    (text) => /\d[\d.]*\s*%?\s*(-|–|to)\s*[\d.]+\s*(%|pct)/.exec(plain(text))?.[0],
  );
  return named ?? rangeIn(inWords.find(Boolean));
}

export function describe(series: Series): Description {
  const texts = [series.name, ...series.qualifiers];
  // The column's own name is the most particular.
  const kinds = [...new Set(texts.map(kindsIn).find(({ length }) => length > 0))];
  const families = new Set(kinds.map((kind) => kind.slice(0, -1)));
  const name = plain(series.name);
  return {
    kind: families.size === 1 ? (kinds.length === 1 ? kinds[0] : [...families][0]) : undefined,
    halved: texts.some(
      (text) => kindsIn(text).length === 2 && /\)\s*\/\s*2(?![\d.a-z])|(0\.5|1\/2)\s*\*?\s*\(/.test(plain(text)),
    ),
    inMeV: /mev/.test(name),
    inPercent: /[([]\s*(%|pct|percent)\s*[)\]]|(?<!\d\s?)%/.test(name.replace(/\d\s*%/g, "")),
    isRatio:
      name.includes("/") && name.split("/").length === 2 && name.split("/").every((side) => kindsIn(side).length > 0),
    perQuark: /\/\s*n(q|cq)\b/.test(name),
    centrality: classIn(series),
  };
}

export const isInMeV = (axis = ""): boolean => /mev/i.test(axis);

/** What a spectrum must be divided by to be dN / (2 pi pT dpT dy), as far as its name tells. */
export function spectrumDivisor(name: string): { about: string; at(pt: number): number } | undefined {
  const text = plain(name).replace(/[\s*()]/g, "");
  if (!/dpt|dpperp/.test(text) || /2pi|d3|dpt2/.test(text)) return undefined;
  if (/(^|[^d])pt/.test(text)) return { about: "2 pi", at: () => 2 * Math.PI };
  return { about: "2 pi pT", at: (pt) => 2 * Math.PI * pt };
}

/** A total stands for all its parts, and "syst." for its correlated and uncorrelated ones. */
export function independentSources(sources: ErrorSource[]): ErrorSource[] {
  const given = sources.filter(({ sides }) => sides.some((side) => side !== undefined));
  const labelled = (pattern: RegExp): ErrorSource[] =>
    given.filter(({ label }) => pattern.test(plain(label).replace(/err(or)?s?|unc(ertainty)?\b|[^a-z]/g, "")));
  const [total] = labelled(/^(tot(al)?|stat(istical)?(and|oplus)?sys\w*)$/);
  if (total) return [total];
  const systematic = labelled(/sys|corr/);
  const [whole] = labelled(/^(tot(al)?sys(t|tematic)?|sys(t|tematic)?tot(al)?)$/);
  const parts = whole
    ? systematic.filter((one) => one !== whole)
    : labelled(/^sys(t|tematic)?$/).length > 0
      ? labelled(/corr/)
      : [];
  return given.filter((one) => !parts.includes(one));
}
