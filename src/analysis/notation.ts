// How the field writes hadrons and orders.

const SPECIES: Record<string, string> = {
  pion: "π±",
  kaon: "K±",
  proton: "p + p̄",
  "pion+": "π⁺",
  "pion-": "π⁻",
  "kaon+": "K⁺",
  "kaon-": "K⁻",
  "proton+": "p",
  "proton-": "p̄",
  net_proton: "p − p̄",
  Lambda: "Λ",
  Lambda_bar: "Λ̄",
  Lambda_plus_Lambda_bar: "Λ + Λ̄",
  Xi: "Ξ⁻ + Ξ̄⁺",
  "Xi-": "Ξ⁻",
  "Xi_bar+": "Ξ̄⁺",
  Omega: "Ω + Ω̄",
  phi: "φ",
  Kstar: "K*⁰",
  rho: "ρ⁰",
};

export const speciesSymbol = (name: string): string => SPECIES[name] ?? name;

export const subscript = (digits: number | string): string =>
  String(digits).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);
