// Yields, their spectra and their ratios.

import { CHARGES, COMMON_NAMES, FURTHER, IDENTIFIED, RATIOS } from "../hadrons/counting/families.js";
import { speciesSymbol } from "./notation.js";
import { type Axis, ENTROPY_SHARE, EVENT, meanOf, type Observable, type Statistic } from "./observable.js";

type Described = Pick<Observable, "name" | "quantity" | "member"> & Partial<Observable>;

const YIELD: Partial<Observable> = { isYield: true, follows: ["entropy", 1], joins: {} };

const total = (described: Described): Observable => ({
  ...YIELD,
  statistic: meanOf({ column: described.name, predictor: "entropy" }, EVENT),
  ...described,
});

/** Yields are nearly proportional to the entropy, whose mean may be known. It adds up the `parts`, each with its sign. */
function distribution(axis: Axis, described: Described, parts = { [described.name]: 1 }): Observable {
  const terms = Object.entries(parts).map(([name, sign]) => ({ column: `${name}(${axis.name})`, sign }));
  const statistic: Statistic = (sum) => {
    const events = sum(EVENT, ENTROPY_SHARE);
    return terms.reduce((total, { column, sign }) => total + sign * sum(EVENT, column), 0) / events;
  };
  return { ...YIELD, axis, statistic, ...described };
}

const namesOf = (kinds: { name: string }[]): string[] => kinds.map(({ name }) => name);
const COMMON = [...COMMON_NAMES, ...namesOf(CHARGES)];
const WITH_SPECTRA = namesOf([...IDENTIFIED, ...CHARGES]);

const of = (kind: string, prefix: string, quantity: string): Described => ({
  name: `${prefix}_${kind}`,
  kind,
  quantity,
  member: speciesSymbol(kind),
});

/** Reports show the families, and not their charges. */
function plotFor(kind: string, common: string, strange?: string): string | undefined {
  const family = IDENTIFIED.find(({ name }) => name === kind)?.family;
  return family && (COMMON_NAMES.includes(family) ? common : strange);
}

const CHARGED = { name: "dNch_deta", quantity: "dN_ch/dη", member: "charged", kind: "charged" };
const TRANSVERSE_ENERGY = { name: "dET_deta", quantity: "dE_T/dη", unit: "GeV", member: "all" };

const meanPt = (kind: string, per: string): Observable => ({
  ...of(kind, "mean_pT", "⟨p_T⟩"),
  unit: "GeV",
  statistic: meanOf(`mean_pT_${kind}`, EVENT, per),
  joins: { per },
  core: COMMON.includes(kind),
  plot: plotFor(kind, "⟨p_T⟩ (GeV)"),
});

const RATIO_SYMBOLS: Record<string, string> = { Kstar_over_kaon: "K*⁰/K", phi_over_kaon: "φ/K", rho_over_pion: "ρ⁰/π" };

export const YIELDS: Observable[] = [
  total({ ...CHARGED, core: true, plot: "Yields" }),
  total({ ...TRANSVERSE_ENERGY, plot: "Yields" }),
  ...[...WITH_SPECTRA, ...namesOf(FURTHER)].map((kind) =>
    total({
      ...of(kind, "dN_dy", COMMON.includes(kind) ? "dN/dy" : "dN/dy of rarer hadrons"),
      core: COMMON.includes(kind),
      plot: plotFor(kind, "Yields", "Strange yields"),
    }),
  ),
  ...namesOf(CHARGES).map((kind) => total(of(kind, "N_4pi", "N_4π"))),
  ...WITH_SPECTRA.map((kind) => meanPt(kind, `dN_dy_${kind}`)),
  meanPt("charged", "dNch_deta"),
  ...Object.entries(RATIOS).map(
    ([name, ratio]): Observable => ({
      name,
      quantity: "Ratios of yields",
      member: RATIO_SYMBOLS[name],
      standsAlone: true,
      statistic: (sum) => (ratio.factor / sum(EVENT, ratio.over)) * sum(EVENT, ratio.of),
      joins: { per: ratio.over },
      plot: "Resonances",
    }),
  ),
];

export const SPECTRA: Observable[] = ["charged", ...WITH_SPECTRA].map((kind) =>
  distribution(
    { name: "pT", edges: "spectrum edges" },
    {
      ...of(kind, "invariant_yield", "dN / (2π p_T dp_T dy)"),
      unit: "GeV⁻²",
      plot: plotFor(kind, "spectra", "strange spectra"),
    },
  ),
);

const againstRapidity = (kind: string, parts?: Record<string, number>): Observable =>
  distribution(
    { name: "y", edges: "eta edges" },
    { ...of(kind, "dN_dy", "dN/dy"), plot: ["kaon", "proton", "net_proton"].includes(kind) ? "dN/dy" : undefined },
    parts,
  );

export const LONGITUDINAL: Observable[] = [
  ...[CHARGED, TRANSVERSE_ENERGY].map((one) =>
    distribution({ name: "eta", edges: "eta edges" }, { ...one, plot: one.name }),
  ),
  ...COMMON_NAMES.map((family) => againstRapidity(family, { [`dN_dy_${family}+`]: 1, [`dN_dy_${family}-`]: 1 })),
  ...namesOf(CHARGES).map((kind) => againstRapidity(kind)),
  againstRapidity("net_proton", { "dN_dy_proton+": 1, "dN_dy_proton-": -1 }),
];
