import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { readHadronTable } from "../../src/formats/matter/hadron-table.js";
import { HadronGas } from "../../src/hadrons/gas/gas.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { builtInTable } from "../../src/hadrons/gas/multiplets.js";
import { withWeakDecays } from "../../src/hadrons/gas/stability.js";
import { sum } from "../../src/math/numerics.js";
import { host } from "../../src/platform/host.js";
import { fileWith, worst } from "../support/data.js";

const table = builtInTable();
const byId = new Map(table.map((hadron) => [hadron.id, hadron]));
const ratioOf = (id, ...daughters) =>
  sum(
    byId
      .get(id)
      .channels.filter((c) => String(c.daughters.toSorted()) === String(daughters.toSorted()))
      .map((c) => c.ratio),
  );

test("every channel conserves B, S and Q, and each state's ratios add up to 1", () => {
  expect(byId.size).toBe(table.length);
  for (const hadron of table) {
    for (const { daughters } of hadron.channels) {
      for (const key of ["baryon", "strangeness", "charge"])
        expect(sum(daughters.map((id) => byId.get(id)[key])) - hadron[key], `${hadron.id} -> ${daughters}`).toBe(0);
    }
    if (hadron.channels.length > 0)
      expect(sum(hadron.channels.map(({ ratio }) => ratio)), hadron.name).toBeCloseTo(1, 9);
  }
  const stable = table.filter(({ channels, id }) => channels.length === 0 && id > 0).map(({ id }) => id);
  expect(stable.sort((a, b) => a - b)).toEqual([
    22, 111, 211, 311, 321, 2112, 2212, 3112, 3122, 3222, 3312, 3322, 3334,
  ]);
});

test("charge states have the textbook shares", () => {
  const found = [
    ratioOf(2214, 2212, 111),
    ratioOf(-2114, -2212, 211),
    ratioOf(313, 321, -211),
    ratioOf(113, 111, 111),
    ratioOf(223, 211, 111, -211),
    ratioOf(225, 111, 111),
    ratioOf(12212, 2224, -211),
    ratioOf(20333, 323, -321),
  ];
  expect(worst(found, [2 / 3, 1 / 3, 2 / 3, 0, 0.9, 0.85 / 3, 0.18 / 2, 0.95 / 4])).toBeLessThan(1e-12);
});

test.each([
  ["rho -> pi pi", 113, 211, 1],
  ["f2 -> pi pi", 225, 211, 2],
  ["a1 -> rho pi", 20213, 113, 0],
  ["Delta -> N pi", 2224, 2212, 1],
  ["N(1535) -> N eta", 22212, 221, 0],
  ["N(1520) -> N pi", 2124, 2212, 2],
  ["anti-Lambda(1520) -> N K", -3124, 321, 2],
  ["N(1680) -> N pi", 12216, 2212, 3],
])("%s has its textbook partial wave", async (_, parent, daughter, wave) => {
  const gas = await loadGas();
  const { modes } = gas.species[gas.indexOf(parent)];
  expect(modes.find(({ daughters }) => daughters.some(({ id }) => id === daughter)).wave).toBe(wave);
});

/** The sources have no prebuilt tables beside them, so these are the build's. */
function fromPrebuilt(work) {
  const prebuilt = vi
    .spyOn(host(), "prebuilt")
    .mockImplementation((name) => new Uint8Array(readFileSync(`dist/prebuilt/${name}`)));
  const result = work();
  expect(prebuilt).toHaveBeenCalled();
  prebuilt.mockRestore();
  return result;
}

test("the prebuilt charge states are those that are computed", () => {
  expect(JSON.stringify(fromPrebuilt(builtInTable))).toBe(JSON.stringify(table));
});

test.each([
  ["without", table],
  ["with", withWeakDecays(table)],
])("the prebuilt line shapes are those that are computed, %s weak decays", (_, states) => {
  expect(fromPrebuilt(() => new HadronGas(states, true, [], "gas")).bins).toEqual(new HadronGas(states, true).bins);
});

const PDG = `211 π⁺ 0.14 0 1 0 0 0 0 3 1 1
211 1 1.0 211 0 0 0 0
111 pi0 0.135 0 1 0 0 0 0 3 0 1
111 1 1.0 111 0 0 0 0
-211 pi- 0.14 0 1 0 0 0 0 3 -1 1
-211 1 1.0 -211 0 0 0 0
2212 p 0.938 0 2 1 0 0 0 2 1 1
2212 1 1.0 2212 0 0 0 0
2214 Delta+ 1.232 0.117 4 1 0 0 0 4 1 7
2214 -2 0.999 2212 111 0 0 0
3122 Lambda 1.116 0 2 1 -1 0 0 1 0 1
3122 2 1.0 2212 -211 0 0 0
`;

test("a pdg.dat is read in its dialects: antibaryons implied or listed, miscounts, CRLF; weak decays are off", async () => {
  const implied = await readHadronTable(fileWith(PDG.replaceAll("\n", "\r\n")));
  expect(implied.map(({ id }) => id)).toEqual([211, 111, -211, 2212, 2214, 3122, -2212, -2214, -3122]);
  expect(implied[7]).toMatchObject({ baryon: -1, charge: -1, channels: [{ ratio: 1, daughters: [-2212, 111] }] });
  expect(implied[5].channels).toEqual([]);
  const listed = await readHadronTable(
    fileWith(`${PDG}-2212 pbar 0.938 0 2 -1 0 0 0 2 -1 1\n-2212 1 1.0 -2212 0 0 0 0\n`),
  );
  expect(listed).toHaveLength(implied.length);
});

test.each([
  ["0.999 2212 111", "0.999 2212 113", /line 10: the daughter 113 is not in the table/],
  ["0.999 2212 111", "0.999 2212 211", /line 10: .* does not conserve charge/],
  ["1.232 0.117", "1232 117", /line 9: .*MeV/],
  ["1.232 0.117", "heavy 0.117", /line 9: the mass is "heavy"/],
  ["2214 -2 0.999 2212 111 0 0 0", "2214 -2 0.999 2212", /line 10: has 4 fields/],
  ["0.999", "99.9", /line 9: the branching ratios .* add up to 99.9/],
  ["3122 Lambda", "211 Lambda", /line 11: the id 211 is already on line 1/],
])("a bad pdg.dat gets its line and cause: %s to %s", (good, bad, message) =>
  expect(readHadronTable(fileWith(PDG.replace(good, bad)))).rejects.toThrow(message),
);
