// The thermal spectra of one species, as centrality.csv has them. Empty events count only in dN/dy.

import { EVENT, meanOf, type Observable } from "./observable.js";

export const THERMAL_KEYS = ["dn_dy", "mean_pt", "v2", "v3", "v4"];

export const thermalColumn = (species: string, key: string): string => `thermal/${key}/${species}`;

export function thermalObservables(species: string): Observable[] {
  const column = (key: string): string => thermalColumn(species, key);
  const described = (name: string, quantity: string): Omit<Observable, "statistic"> => ({
    name,
    quantity,
    member: species,
  });
  return [
    { ...described("dn_dy", "dN/dy"), statistic: meanOf(column("dn_dy"), EVENT), follows: ["entropy", 1] },
    { ...described("mean_pt", "⟨p_T⟩"), statistic: meanOf(column("mean_pt"), EVENT, column("filled")) },
    ...["v2", "v3", "v4"].map(
      (name): Observable => ({
        ...described(name, "v_n"),
        statistic: (sum) => (1 / sum(EVENT, column("filled"))) * sum(EVENT, column(name), column(name)),
        root: 2,
      }),
    ),
  ];
}
