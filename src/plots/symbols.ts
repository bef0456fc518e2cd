// How the field writes what the tables name.

const SPECIES: Record<string, string> = {
  pion: "π",
  kaon: "K",
  proton: "p",
  "proton+": "p",
  "proton-": "p̄",
  net_proton: "p − p̄",
  Lambda: "Λ",
  Lambda_bar: "Λ̄",
  Lambda_plus_Lambda_bar: "Λ + Λ̄",
  Xi: "Ξ",
  Xi_bar: "Ξ̄",
  Omega: "Ω",
  phi: "φ",
  Kstar: "K*⁰",
  rho: "ρ⁰",
};

function speciesSymbol(name: string): string {
  const sign = { "+": "⁺", "-": "⁻" }[name.at(-1) as string] ?? "";
  return SPECIES[name] ?? (SPECIES[sign ? name.slice(0, -1) : name] ?? name) + sign;
}

const subscript = (digits: string): string => digits.replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);

/** Observables of one `quantity`, which has its unit, share a plot. `member` tells them apart. */
export interface Notation {
  quantity: string;
  member: string;
}

const RULES: [RegExp, (...parts: string[]) => [quantity: string, member: string]][] = [
  [/^dNch_deta$/, () => ["dN_ch/dη", "charged"]],
  [/^dET_deta$/, () => ["dE_T/dη (GeV)", "all"]],
  [/^dN_dy_((?:pion|kaon|proton|net_proton)[+-]?)$/, (name) => ["dN/dy", speciesSymbol(name)]],
  [/^dN_dy_(.+)$/, (name) => ["dN/dy of rarer hadrons", speciesSymbol(name)]],
  [/^N_4pi_(.+)$/, (name) => ["N_4π", speciesSymbol(name)]],
  [/^mean_pT_(.+)$/, (name) => ["⟨p_T⟩ (GeV)", speciesSymbol(name)]],
  [/^invariant_yield_(.+)$/, (name) => ["dN / (2π p_T dp_T dy) (GeV⁻²)", speciesSymbol(name)]],
  [/^v(\d)(\{\d\})_?(.*)$/, (n, order, name) => ["v_n", `v${subscript(n)}${order} ${speciesSymbol(name)}`.trim()]],
  [/^(N?SC)(\d)(\d)$/, (kind, m, n) => [`${kind}(m, n)`, `(${m}, ${n})`]],
  [/^pT_fluct$/, () => ["δp_T / ⟨p_T⟩", "charged"]],
  [/^(.+)_over_(.+)$/, (of, over) => ["Ratios of yields", `${speciesSymbol(of)}/${speciesSymbol(over)}`]],
  [/^R_(out|side|long)$/, (axis) => ["Radii (fm)", `R_${axis}`]],
  [/^P_H_(.+)$/, (name) => ["Global polarisation P_H", speciesSymbol(name)]],
  [/^P_z_sin2$/, () => ["⟨P_z sin 2(φ − Ψ₂)⟩", "Λ + Λ̄"]],
  [/^P_z$/, () => ["P_z", "Λ + Λ̄"]],
];

export function notationOf(observable: string): Notation {
  for (const [pattern, write] of RULES) {
    const found = pattern.exec(observable);
    if (!found) continue;
    const [quantity, member] = write(...found.slice(1));
    return { quantity, member };
  }
  return { quantity: observable, member: observable };
}

/** For a table, which has no subscripts. */
export function plainSymbol(observable: string): string {
  const { quantity, member } = notationOf(observable);
  const named = /^(v_n|Ratios|Radii)/.test(quantity) ? member : `${quantity.replace(/ of rarer.*/, "")}, ${member}`;
  return named.replaceAll("_", "");
}

export const axisLabel = (name: string): string =>
  ({ pT: "p_T (GeV)", kT: "k_T (GeV)", eta: "η", phi: "φ − Ψ₂" })[name] ?? name;
