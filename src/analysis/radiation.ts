// Thermal dileptons and photons. Their flow is taken against the charged hadrons', or without those against its own direction.

import type { HadronTables } from "../hadrons/counting/observables.js";
import type { RadiationResults } from "../observables/radiation.js";
import { subscript } from "./notation.js";
import { type Axis, ENTROPY_SHARE, EVENT, type EventSums, meanOf, type Observable } from "./observable.js";

const SOURCES = { dileptons: { kind: "dilepton", x: "M" }, photons: { kind: "photon", x: "pT" } } as const;
type Source = keyof typeof SOURCES;

export function addRadiation(sums: EventSums, results: RadiationResults, hadrons?: HadronTables): void {
  for (const source of ["dileptons", "photons"] as const) {
    const own = results[source];
    if (!own) continue;
    sums[`points of ${source}`] = own.points;
    sums[`yield of ${source}`] = own.yields;
    sums[`quadrupole of ${source}`] = own.quadrupoles;
    for (const [k, vectors] of own.flow_vectors.entries()) {
      const n = k + 2;
      const { re, im } = hadrons?.flow_vectors.charged ?? {};
      sums[`flow ${n} of ${source}`] = vectors.map(([x, y]) =>
        re && im ? x * re[n - 1] + y * im[n - 1] : Math.hypot(x, y),
      );
      sums[`reference ${n} of radiation`] = [hadrons?.correlators.two[n - 1] ?? 1];
    }
  }
}

const axisOf = (source: Source): Axis => ({ name: SOURCES[source].x, edges: `points of ${source}`, atPoints: true });

const yieldOf = (source: Source, name: string, quantity: string, unit: string): Observable => ({
  name,
  quantity,
  unit,
  member: source,
  axis: axisOf(source),
  statistic: (sum) => (1 / sum(EVENT, ENTROPY_SHARE)) * sum(EVENT, `yield of ${source}`),
  isYield: true,
  follows: ["entropy", 1],
  joins: {},
  plot: name,
});

function flowOf(source: Source, n: number): Observable {
  const mean = (column: string): Observable["statistic"] => meanOf(column, EVENT, `yield of ${source}`);
  return {
    name: `v${n}_${SOURCES[source].kind}`,
    quantity: `v_n of ${source}`,
    member: `v${subscript(n)}`,
    axis: axisOf(source),
    statistic: (sum) => mean(`flow ${n} of ${source}`)(sum) / Math.sqrt(mean(`reference ${n} of radiation`)(sum)),
    joins: {},
    plot: `flow of ${source}`,
  };
}

export const RADIATION: Observable[] = [
  yieldOf("dileptons", "dN_dMdy_dilepton", "dN / dM dy", "GeV⁻¹"),
  {
    name: "quadrupole_dilepton",
    quantity: "⟨(3 cos²θ − 1) / 2⟩",
    member: "dileptons",
    axis: axisOf("dileptons"),
    statistic: meanOf("quadrupole of dileptons", EVENT, "yield of dileptons"),
    joins: {},
    plot: "quadrupole",
  },
  flowOf("dileptons", 2),
  yieldOf("photons", "invariant_yield_photon", "dN / (2π p_T dp_T dy) of photons", "GeV⁻²"),
  flowOf("photons", 2),
  flowOf("photons", 3),
];
