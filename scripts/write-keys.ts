import { readFileSync, writeFileSync } from "node:fs";
import { withKeys } from "./keys.js";

const PAGE = "docs/configuration.md";
writeFileSync(PAGE, withKeys(readFileSync(PAGE, "utf8")));
