// Small inputs in the layouts of other codes. Most hold one lump at (1, -0.5).

import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/cli/load-config.js";
import { membersOf } from "../../src/ensemble/members.js";
import { readEosTable } from "../../src/formats/matter/eos-table.js";
import { readMeasurements } from "../../src/formats/measurements/measurements.js";
import { range } from "../../src/math/numerics.js";
import { inspect } from "../../src/run/inspect.js";
import { start } from "../support/command.js";
import { cellOf, fileWith, relative, root, worst } from "../support/data.js";
import { simulate } from "../support/gpu.js";

const pathOf = (name) => join(root, "test/cases", name, "config.toml");
const taskOf = async (name, ...assignments) => ({ config: await loadConfig(pathOf(name), assignments), source: name });

async function understood(name, ...assignments) {
  const { lines, warnings } = await inspect(await taskOf(name, ...assignments));
  const text = [...lines, ...warnings].join("\n");
  const numbers = (pattern) => pattern.exec(text).slice(1).map(Number);
  const [energy, peak] = numbers(/total energy ([\d.]+) .* temperature ([\d.]+)/);
  return { text, energy, peak, centroid: numbers(/centroid: x = (\S+), y = (\S+), eta = (\S+)/) };
}

test.each([
  ["h5-2d-array", 50.25, /20 x 20 x 1/],
  ["h5-in-group", 50.25, /ic\/energy_density/],
  ["h5-lzf", 50.25, /20 x 20 x 1/],
  ["ipglasma-run-folder", 100.5, /first in epsilon-u-Hydro-TauHydro-0.dat; 2 other file\(s\) are not used/],
  ["jetscape-trento-groups", 100.5, /cells of 0.6 x 0.6.*Ncoll_density is not used/s],
  ["music-11-columns", 60.3, /starts in equilibrium/],
  ["supermc-block-transposed", 100.5, /indices x, y/],
  ["tmunu-12-columns", 50.25, /Landau matched/],
  ["trento3d-v1-hdf5", 399.8, /20 x 20 x 5 cells.*indices y, x, eta/],
  ["trento3d-v1-hdf5-2d", 100.5, /20 x 20 x 1/],
  ["xy-value-columns", 100.5, /list of x, y and the value/],
])("%s has %d GeV in the right place", async (name, energy, said) => {
  const found = await understood(name);
  expect(relative(found.energy, energy)).toBeLessThan(1e-3);
  expect(worst(found.centroid, [1, -0.5, 0])).toBeLessThan(5e-3);
  expect(found.text).toMatch(said);
});

test("a key for the order wins over what a file's name suggests", async () => {
  expect(
    worst((await understood("supermc-block-transposed", "initial.axis_order=y,x")).centroid, [-0.5, 1, 0]),
  ).toBeLessThan(5e-3);
});

test("a folder with one collision at three times is an ensemble of one", async () => {
  expect(await membersOf(await taskOf("ipglasma-run-folder"), [])).toEqual([0]);
});

test("a 19th column is the bulk pressure about P_eq", async () => {
  const state = await (await simulate((await taskOf("kompost-19-columns")).config)).snapshot();
  const { P } = cellOf(state, state.energyDensity.indexOf(Math.max(...state.energyDensity)));
  expect(relative((P[0] + P[1] + P[2]) / 3, 13.26)).toBeLessThan(2e-3);
});

test.each([
  ["eos-inverse-fm", 0.364],
  ["eos-lattice-dimensionless", 0.364],
  ["eos-named-columns", 0.4],
  ["eos-npy", 0.4],
  ["eos-rough-cold-rows", 0.413],
])("%s gives T = %d GeV at 30 GeV/fm^3", async (name, temperature) => {
  expect(Math.abs((await understood(name)).peak - temperature)).toBeLessThan(1e-3);
});

test.each([
  ["freezeout-energy-density", /freeze-out at T = 0.142\d* GeV, E = 0.18 /],
  ["music-etamax-0", / x 1 cells/],
  ["letter-case", /medium: hotqcd/],
  ["nuclei", /\d+ participants/],
])("%s is accepted", async (name, said) => {
  expect((await understood(name)).text).toMatch(said);
});

test.each([
  ["cross-section-mb", /fm\^2, not mb/],
  ["eos-pce", /line 13: .*partial chemical equilibrium, which is not supported/],
  ["mev-kink", /kink_temperature = 180: is in GeV, not MeV/],
  ["mev-points", /150, 400 are in GeV, not MeV/],
  ["mev-species-mass", /mass = 1019: is in GeV, not MeV/],
])("%s is refused with the cause", async (name, message) => {
  await expect(understood(name)).rejects.toThrow(message);
});

test("ahydro check needs no device", async () => {
  const env = { ...process.env, AHYDRO_ADAPTER: "none such" };
  const { status, stdout } = await start(["check", pathOf("xy-value-columns")], { env }).done;
  expect([status, stdout]).toEqual([0, expect.stringMatching(/grid: 24 x 24 x 1.*device memory.*centroid: x = 1,/s)]);
});

test("a header that does not fit its rows, and a spreadsheet's error in the first column, are not passed over", async () => {
  const rows = range(12).map((n) => [n + 1, n + 2, n + 3].join(" "));
  await expect(readEosTable(fileWith(["T e p s", ...rows].join("\n")))).rejects.toThrow(
    /line 1: names 4 columns, and the rows have 3/,
  );
  await expect(readEosTable(fileWith(rows.with(5, "#DIV/0! 1 2").join("\n")))).rejects.toThrow(
    /line 6: column 1 is "#DIV/,
  );
  const hepData = "#: table_doi: x\nCent,Cent LOW,Cent HIGH,dN,sys +,sys -\n2.5,0,5,1600,60,\n";
  expect(await readMeasurements(fileWith(hepData), { observable: "a" })).toMatchObject([{ error: 60 }]);
});
