// Remakes tables/closure.json from the kinetic library. It takes a few minutes.
import { writeFileSync } from "node:fs";
import { fitClosureTables } from "../src/kinetic/closure-fit.js";

writeFileSync("tables/closure.json", `${JSON.stringify(fitClosureTables())}\n`);
