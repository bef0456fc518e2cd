// The shape of a nucleus shows in rho_2, the correlation of v2^2 with the mean pT. Two prolate uranium nuclei that meet
// tip to tip make a small, round, hot fireball; body to body, a large, elliptic, cooler one. So rho_2 falls below gold's.
//
//   node examples/nuclear-shapes.mjs OUT [EVENTS] [CELL]

import { join } from "node:path";
import { runEnsemble } from "ahydro";

const [out = "results/shapes", events = 1000, cell = 0.6] = process.argv.slice(2);

for (const nucleus of ["Au", "U"]) {
  const { observables } = await runEnsemble(
    {
      initial: {
        type: "glauber",
        projectile: nucleus,
        target: nucleus,
        cross_section: 4.2,
        nucleon_width: 0.67,
        nucleon_min_distance: 1,
        fluctuation: 3.1,
        normalization: 29.5,
        centrality_sample: Math.max(60 * events, 1000),
      },
      grid: { spacing: [Number(cell), Number(cell), 1] },
      medium: { eta_over_s: 0.116 },
      hadrons: { count: 200_000, lambda_limit: 1.048 },
      ensemble: { events_per_class: Number(events), centrality: [0, 2], keep: "sums" },
    },
    { out: join(out, nucleus) },
  );
  for (const { observable, value, error } of observables)
    if (["v2{2}", "rho_2"].includes(observable))
      console.log(`${nucleus}+${nucleus}, 0-2%: ${observable} = ${value.toFixed(3)} ± ${error?.toFixed(3)}`);
}
