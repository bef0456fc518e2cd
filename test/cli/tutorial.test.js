import { join } from "node:path";
import { expect, test } from "vitest";
import { MAIN, sets, succeed } from "../support/command.js";
import { readCsv, relative, scratch } from "../support/data.js";
import { codeBlocks } from "../support/docs.js";

const PAGE = "docs/tutorial.md";
const SMALL = sets(
  "grid.spacing=[0.6, 0.6, 1]",
  "initial.centrality_sample=1000",
  "hadrons.samples=20",
  "hadrons.rescattering={step=0.5}",
  "ensemble.centrality=[40, 50]",
  "ensemble.events_per_class=6",
);

test("the tutorial's commands lead to a comparison with its data, here on few and coarse events", async () => {
  const cwd = scratch();

  for (const line of codeBlocks(PAGE, "sh").flatMap((block) => block.trim().split("\n"))) {
    const words = [...line.matchAll(/'(.*?)'|\S+/g)].map(([word, quoted]) => quoted ?? word);
    expect(words.splice(0, 2)).toEqual(["npx", "ahydro"]);
    await succeed(process.execPath, [MAIN, ...words, ...(words.includes("ahydro.toml") ? SMALL : [])], { cwd });
  }
  const rows = readCsv(join(cwd, "results/study/comparison.csv"));
  const [multiplicity, flow] = ["dNch_deta", "v2{2}"].map((name) => rows.find(({ observable }) => observable === name));
  expect(relative(multiplicity.model, multiplicity.data)).toBeLessThan(0.15);
  expect(relative(flow.model, flow.data)).toBeLessThan(0.3);
});
