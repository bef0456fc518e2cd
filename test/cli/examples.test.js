import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTraining } from "../../src/calibration/training.js";
import { loadTable } from "../../src/cli/load-config.js";
import { toToml } from "../../src/config/parse.js";
import { readRanges } from "../../src/ensemble/design.js";
import { noRemarks } from "../../src/errors.js";
import { range } from "../../src/math/numerics.js";
import { MAIN, sets, succeed } from "../support/command.js";
import { fileWith, readJson, root, scratch, worst } from "../support/data.js";
import { codeBlocks, readDoc } from "../support/docs.js";
import { lumps, SMALL_STUDY } from "../support/events.js";

const coarse = "grid.spacing=[0.8, 0.8, 1]";
const trento = range(20)
  .map((j) =>
    range(20)
      .map((i) => lumps(0.3 * (i - 9.5), 0.3 * (j - 9.5)).E / 20)
      .join(" "),
  )
  .join("\n");
const SMALL_DIJET = ["grid.spacing=[0.9, 0.9, 0.6]", "hadrons.samples=20"];
/** What each example is run with: coarser grids, to be quick. */
const SETTINGS = {
  "pbpb.toml": [coarse],
  "starter.toml": [coarse],
  "ppb.toml": ["grid.spacing=[0.2, 0.2, 1]"],
  "gubser.toml": ["grid.cells=[60, 60, 1]"],
  "tilted-3d.toml": ["grid.cells=[26, 26, 15]", "grid.spacing=[1, 1, 1]"],
  "trento.toml": [`initial.file=${fileWith(trento)}`, "initial.spacing=0.3"],
  "dijet.toml": SMALL_DIJET,
  "minimum-bias.toml": [coarse, "ensemble.events=2"],
};

test.each(readdirSync(join(root, "examples")).filter((name) => name.endsWith(".toml")))(
  "examples/%s runs",
  async (name) => {
    const out = scratch();
    const command = readDoc(`examples/${name}`).includes("[ensemble]") ? "ensemble" : "run";
    const { stderr } = await succeed(process.execPath, [
      MAIN,
      command,
      join(root, "examples", name),
      "--out",
      out,
      ...sets(...SETTINGS[name]),
    ]);
    expect(readJson(join(out, "summary.json")).status).toBe("finished");
    expect(stderr).not.toMatch(/has no effect|HOT MATTER/);
  },
);

test("examples/nuclear-shapes.mjs runs both systems", async () => {
  const { stdout } = await succeed(process.execPath, [join(root, "examples/nuclear-shapes.mjs"), scratch(), "4", "1"]);
  expect(stdout).toMatch(/Au\+Au, 0-2%: v2\{2\} = 0\.0\d\d ± .*U\+U, 0-2%: v2\{2\} = 0\.0\d\d ± /s);
});

test("examples/off-diagonals.mjs compares two ensembles, and the manual's figure draws them", async () => {
  const out = scratch();
  const { stdout } = await succeed(process.execPath, [
    join(root, "examples/off-diagonals.mjs"),
    out,
    fileWith(SMALL_STUDY, "small.toml"),
  ]);
  const figure = join(out, "figure.svg");
  await succeed(process.execPath, [join(root, "dist/scripts/figures/draw.js"), "off-diagonals", figure, out]);
  expect(readFileSync(figure, "utf8").match(/v3\{2\}, diagonal only/g)).toHaveLength(2);
  const changeOf = (name) => Math.abs(new RegExp(`^\\| ${name}.*\\| (-?[\\d.]+) ± [\\d.]+ \\|$`, "m").exec(stdout)[1]);
  expect(changeOf("dNch_deta")).toBeGreaterThan(0);
  expect(changeOf("dNch_deta")).toBeLessThan(5);
  expect(changeOf("v3")).toBeGreaterThan(changeOf("mean_pT_pion"));
});

test("examples/dijet.mjs finds the jets' four-momentum on the surface", async () => {
  const config = toToml(await loadTable(join(root, "examples/dijet.toml"), SMALL_DIJET));
  const { stdout } = await succeed(process.execPath, [
    join(root, "examples/dijet.mjs"),
    fileWith(config, "dijet.toml"),
  ]);
  const [deposited, gained] = [...stdout.matchAll(/E = (\S+), px = (\S+)/g)].map((found) => found.slice(1).map(Number));
  expect(deposited).toEqual([40, -20]);
  expect(worst(gained, deposited)).toBeLessThan(4);
  expect(stdout.match(/ ± /g)).toHaveLength(8);
});

test.each([...codeBlocks("docs/library.md", "js").entries()])(
  "example %i of the library page prints what it says",
  async (_, code) => {
    const { stdout } = await succeed(process.execPath, ["--input-type=module", "--eval", code], { cwd: root });
    expect(stdout.trim().split("\n")).toEqual([...code.matchAll(/\/\/ prints (.*)/g)].map(([, text]) => text));
  },
);

test("examples/PbPb2760-scan.csv holds the points of examples/ranges.csv, for ALICE's core data", async () => {
  const ranges = await readRanges(join(root, "examples/ranges.csv"));
  const options = { keys: ranges.map(({ key }) => key) };
  const [table, data] = ["examples/PbPb2760-scan.csv", "data/PbPb2760.csv"].map((path) => join(root, path));
  const { keys, parameters, measured } = await readTraining(table, data, options, noRemarks());
  expect(keys).toEqual(options.keys);
  expect(parameters.every((row) => row.every((x, k) => ranges[k].low <= x && x <= ranges[k].high))).toBe(true);
  expect(
    measured.filter(({ observable, x_name }) => !x_name && !/Lambda|Xi|Omega|fluct/.test(observable)),
  ).toHaveLength(70);
});
