// Anisotropic flow, from the correlators of two and more hadrons.

import type { Factor } from "../config/selections.js";
import { CHARGES, COMMON_NAMES } from "../hadrons/counting/families.js";
import { OF_CUTS } from "../hadrons/counting/selections.js";
import { HARMONIC_ORDERS } from "../hadrons/counting/tallies.js";
import { speciesSymbol, subscript } from "./notation.js";
import type { Axis, Column, Observable, Statistic } from "./observable.js";
import { EVENT, meanOf, PAIRS, productOfMeans, QUADRUPLETS } from "./observable.js";

const ORDERS = HARMONIC_ORDERS.slice(1);
const ECCENTRICITIES = { 2: "e2_squared", 3: "e3_squared", 4: "e4_squared" } as const;
const eccentricityOf = (n: number): (typeof ECCENTRICITIES)[2 | 3 | 4] | undefined => ECCENTRICITIES[n as 2];

/** The columns of <2>_n and <4>_mn. */
export const two = (n: number): string => `<2>${n}`;
export const four = (m: number, n: number): string => `<4>${m},${n}`;

/** v_n^2 is nearly proportional to epsilon_n^2. */
function controlledTwo(n: number): Column {
  const predictor = eccentricityOf(n);
  return predictor ? { column: two(n), predictor } : two(n);
}

/** <cos(n_1 phi_1 + n_2 phi_2 + ...)> of charged hadrons: its column, and its factors. */
const harmonics = (...orders: number[]): [string, Factor[]] => [`<${orders}>`, orders.map((n) => [OF_CUTS.flow, n])];

function flow(n: number, order: number, statistic: Statistic): Observable {
  const predictor = eccentricityOf(n);
  return {
    name: `v${n}{${order}}`,
    quantity: "v_n",
    member: `v${subscript(n)}{${order}}`,
    standsAlone: true,
    statistic,
    root: order,
    follows: predictor && [predictor, 0.5],
    joins: {},
    core: order === 2 && n <= 3,
    plot: n <= 5 ? "Flow" : undefined,
  };
}

/** v_n{4}^4 = 2 <<2>>^2 - <<4>> */
const fourParticleFlow =
  (n: number): Statistic =>
  (sum) => {
    const quadruplets: Column = n === 2 ? { column: four(n, n), predictor: "e2_fourth" } : four(n, n);
    const pairs = n === 2 ? controlledTwo(n) : two(n);
    return 2 * productOfMeans(pairs, pairs)(sum) - meanOf(quadruplets, QUADRUPLETS)(sum);
  };

const SIX = harmonics(2, 2, 2, -2, -2, -2);

/** v_2{6}^6 = (<<6>> - 9 <<4>> <<2>> + 12 <<2>>^3) / 4, where no event is taken twice in a product. */
const sixParticleFlow: Statistic = (sum) => {
  const cube = (x: Column[]): number =>
    sum(PAIRS, ...x) ** 3 -
    3 * sum(PAIRS, ...x) * sum(PAIRS, PAIRS, ...x, ...x) +
    2 * sum(PAIRS, PAIRS, PAIRS, ...x, ...x, ...x);
  const hasTriples = sum(PAIRS) ** 2 > 2.001 * sum(PAIRS, PAIRS);
  const value =
    meanOf(SIX[0], PAIRS)(sum) - 9 * productOfMeans(four(2, 2), two(2))(sum) + (12 * cube([two(2)])) / cube([]);
  return hasTriples ? value / 4 : Number.NaN;
};

/** SC(m, n) = <v_m^2 v_n^2> - <v_m^2> <v_n^2>, and the same over the second term. */
function symmetricCumulants(m: number, n: number): Observable[] {
  const joint = meanOf(four(m, n), QUADRUPLETS);
  const product = productOfMeans(two(m), two(n));
  const member = `(${m}, ${n})`;
  return [
    { name: `SC${m}${n}`, quantity: "SC(m, n)", member, statistic: (sum) => joint(sum) - product(sum) },
    {
      name: `NSC${m}${n}`,
      quantity: "NSC(m, n)",
      member,
      statistic: (sum) => joint(sum) / product(sum) - 1,
      plot: "Normalised symmetric cumulants",
    },
  ];
}

/** <V_n V_a* V_b* ...> / sqrt(<v_n^2> <v_a^2 v_b^2 ...>), with n = a + b + ... */
function planeCorrelation(member: string, n: number, ...parts: number[]): Observable {
  const mixed = harmonics(n, ...parts.map((order) => -order));
  const norm = harmonics(...parts, ...parts.map((order) => -order));
  return {
    name: `rho_${n}${parts.join("")}`,
    quantity: "Event-plane correlations",
    member,
    standsAlone: true,
    correlators: Object.fromEntries([mixed, norm]),
    statistic: (sum) =>
      meanOf(mixed[0], PAIRS)(sum) / Math.sqrt(meanOf(two(n), PAIRS)(sum) * meanOf(norm[0], PAIRS)(sum)),
    plot: "Event-plane correlations",
  };
}

export const FLOW: Observable[] = [
  ...ORDERS.map((n) => flow(n, 2, meanOf(controlledTwo(n), PAIRS))),
  flow(2, 4, fourParticleFlow(2)),
  ...symmetricCumulants(3, 2),
  ...symmetricCumulants(4, 2),
];

export const HIGHER_FLOW: Observable[] = [
  {
    name: "c2{4}",
    quantity: "c_n{4}",
    member: "c₂{4}",
    standsAlone: true,
    statistic: (sum) => -fourParticleFlow(2)(sum),
    follows: ["e2_squared", 2],
  },
  { ...flow(2, 6, sixParticleFlow), follows: undefined, correlators: Object.fromEntries([SIX]) },
  { ...flow(3, 4, fourParticleFlow(3)), follows: undefined },
  planeCorrelation("cos 4(Ψ₄ − Ψ₂)", 4, 2, 2),
  planeCorrelation("cos(5Ψ₅ − 3Ψ₃ − 2Ψ₂)", 5, 3, 2),
  planeCorrelation("cos 6(Ψ₆ − Ψ₂)", 6, 2, 2, 2),
  planeCorrelation("cos 6(Ψ₆ − Ψ₃)", 6, 3, 3),
];

/** v_n = <cos n(phi - phi_reference)> / v_n{2}. It has no value where noise hides the reference flow. */
function differentialFlow(n: number, kind: string, axis: Axis): Observable {
  const name = kind === "charged" ? `v${n}{2}` : `v${n}{2}_${kind}`;
  const pairs = meanOf(`${name}(${axis.name})`, EVENT, `${kind} in flow(${axis.name})`, "dNch_deta");
  const reference = meanOf(two(n), EVENT, "dNch_deta", "dNch_deta");
  return {
    name,
    kind,
    quantity: "v_n",
    member: `v${subscript(n)}{2}${kind === "charged" ? "" : ` ${speciesSymbol(kind)}`}`,
    axis,
    statistic: (sum) => pairs(sum) / Math.sqrt(reference(sum)),
    joins: { power: 2 },
  };
}

export const flowAxis = (kind: string): Axis => ({
  name: "pT",
  edges: "flow edges",
  centre: meanOf(`pT of ${kind}(pT)`, EVENT, `${kind} in flow(pT)`),
});

export const FLOW_AGAINST_PT: Observable[] = ["charged", ...COMMON_NAMES].flatMap((kind) =>
  ORDERS.map((n) => {
    const shown = kind === "charged" ? n <= 4 && "charged flow" : n === 2 && "identified flow";
    return { ...differentialFlow(n, kind, flowAxis(kind)), plot: shown || undefined };
  }),
);

export const FLOW_AGAINST_ETA = differentialFlow(2, "charged", { name: "eta", edges: "eta edges" });

export const LONGITUDINAL_FLOW: Observable[] = [
  // Against the reaction plane: the projectile passes at +x towards +z.
  ...CHARGES.map(
    ({ name: kind }): Observable => ({
      name: `v1_${kind}`,
      kind,
      quantity: "v₁",
      member: speciesSymbol(kind),
      axis: { name: "y", edges: "eta edges" },
      statistic: meanOf(`v1_${kind}(y)`, EVENT, `dN_dy_${kind}(y)`),
      joins: {},
      plot: ["pion+", "proton+"].includes(kind) ? "directed flow" : undefined,
    }),
  ),
  // r_n = <V_n(-eta) V_n*(reference)> / <V_n(eta) V_n*(reference)>
  ...[2, 3].map(
    (n): Observable => ({
      name: `r_${n}`,
      quantity: "r_n",
      member: `r${subscript(n)}`,
      axis: { name: "eta", edges: "decorrelation edges" },
      statistic: (sum) => (1 / sum(PAIRS, `near ${n}(eta)`)) * sum(PAIRS, `far ${n}(eta)`),
      plot: "decorrelation",
    }),
  ),
];
