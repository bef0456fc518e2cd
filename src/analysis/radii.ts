// The pions' femtoscopic radii. Each event's fit weighs as its pairs.

import { RADII } from "../hadrons/counting/femtoscopy.js";
import { EVENT, meanOf, type Observable } from "./observable.js";

export const FEMTOSCOPY = RADII.map(
  (name): Observable => ({
    name,
    quantity: "Radii",
    unit: "fm",
    member: name,
    axis: { name: "kT", edges: "kT edges" },
    statistic: meanOf(`${name}(kT)`, EVENT, "pairs(kT)"),
    joins: {},
    plot: "radii",
  }),
);
