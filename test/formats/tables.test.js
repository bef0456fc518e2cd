// One rule for the header of every kind of table.

import { cpSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, compareFolder } from "../../src/ensemble/compare.js";
import { readDesign } from "../../src/ensemble/design.js";
import { InputError, noRemarks } from "../../src/errors.js";
import { idFor } from "../../src/formats/for-others/afterburners.js";
import { readDeposits } from "../../src/formats/initial-states/deposits.js";
import { readNucleons } from "../../src/formats/initial-states/nucleon-configurations.js";
import { readEosTable } from "../../src/formats/matter/eos-table.js";
import { readHadronTable } from "../../src/formats/matter/hadron-table.js";
import { readMeasurements } from "../../src/formats/measurements/measurements.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { builtInTable } from "../../src/hadrons/gas/multiplets.js";
import { range, sum } from "../../src/math/numerics.js";
import { host } from "../../src/platform/host.js";
import { fileWith, root, scratch, worst } from "../support/data.js";

const caseFile = (name) => join(root, "test/cases", name);

async function depositsIn(path) {
  const remarks = noRemarks();
  const { deposits } = await readDeposits(path, true, remarks);
  return { total: range(4).map((mu) => sum(deposits.map(({ momentum }) => momentum[mu]))), deposits, ...remarks };
}

test.each([
  ["energy-last.dat", [9, 4, 1, 3]],
  ["mt-rapidity.dat", [2.543, 0.6, 0.3, 1.397]],
  ["milne.dat", [11.762, 3, 0, 10.646]],
])("the columns of %s are taken by name", async (name, total) => {
  expect(worst((await depositsIn(caseFile(`deposits-unknown-header/${name}`))).total, total)).toBeLessThan(1e-3);
});

test("an unknown column of numbers is refused, an index or a remark is noted, and a bare header is an empty table", async () => {
  await expect(depositsIn(fileWith("# tau x y eta E px py pz weight\n1 0 0 0 2 1 0 0 3"))).rejects.toThrow(
    /line 1: .*"weight"/,
  );
  await expect(depositsIn(fileWith("tau x y eta E px py q\n1 0 0 0 2 1 0 0"))).rejects.toThrow(/"q"/);
  expect(await depositsIn(fileWith('who,idx,tau,x,y,eta,px,py,pz,E\n"a jet, soft",7,1,0,0,0,1,0,0,2'))).toMatchObject({
    total: [2, 1, 0, 0],
    warnings: [expect.stringContaining('"who", "idx" is not used')],
  });
  expect((await depositsIn(fileWith("tau x y eta E px py pz\n"))).deposits).toEqual([]);
  await expect(readDesign(fileWith("key,low,high\n"))).rejects.toThrow(/line 1: the header has no rows/);
  await expect(readEosTable(fileWith("T e p\n"))).rejects.toThrow(/holds no numbers/);
});

const KINDS = [
  {
    names: "tau x y eta E px py pz",
    rows: ["1 0.5 0 0 4 1 2 3", "2 0 0.25 1 5 0 1 -2"],
    read: async (path) => (await depositsIn(path)).deposits,
  },
  {
    names: "x y z",
    rows: ["0.5 1 2", "-1 0 1.5"],
    read: async (path) => [...(await readNucleons(path, 2, [])).positions],
  },
  {
    names: "time.start medium.eta_over_s",
    rows: ["0.4 0.1", "0.6 0.2"],
    read: async (path) => {
      const { keys, points } = await readDesign(path);
      return points.map(({ values }) => Object.fromEntries(keys.map((key, n) => [key, values[n]])));
    },
  },
  {
    names: "cent_low cent_high val err",
    rows: ["0 5 1600 60", "5 10 1300 49"],
    read: async (path) =>
      (await readMeasurements(path, { observable: "a" })).map((m) => [m.cent_low, m.cent_high, m.value, m.error]),
  },
  {
    names: "T e p",
    rows: range(9).map((n) => `${0.2 + n / 16} ${1800 * (0.2 + n / 16) ** 4} ${600 * (0.2 + n / 16) ** 4}`),
    read: async (path) => (await readEosTable(path)).rows(),
  },
];

const style = fc.record({
  separator: fc.constantFrom(" ", "   ", ",", ", ", ";", "\t", "|"),
  quote: fc.constantFrom("", '"', "'"),
  mark: fc.constantFrom("", "#", "# ", "% ", "! ", "// "),
  end: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
  encoding: fc.constantFrom("utf8", "utf16le"),
  turn: fc.nat(7),
  index: fc.boolean(),
  title: fc.constantFrom("", "# made by hand", "A table"),
});

function written({ names, rows }, { separator, quote, mark, end, encoding, turn, index, title }) {
  const line = (text, n) => {
    const fields = text.split(" ");
    const turned = fields.map((_, k) => fields[(k + turn) % fields.length]);
    return [...(index ? [n === 0 ? "idx" : n] : []), ...turned].map((field) => quote + field + quote).join(separator);
  };
  const [header, ...body] = [names, ...rows].map(line);
  return Buffer.from(`\ufeff${[title, mark + header, ...body].join(end)}`, encoding);
}

test.each(KINDS)("any separator, quoting, encoding, comment mark and order serves: $names", async (kind) => {
  const expected = await kind.read(fileWith([kind.names, ...kind.rows].join("\n")));
  const path = fileWith("");
  const property = fc.asyncProperty(style, async (chosen) => {
    writeFileSync(path, written(kind, chosen));
    expect(await kind.read(path)).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each(KINDS)("a damaged header or row gives the right numbers or an InputError: $names", async (kind) => {
  const expected = await kind.read(fileWith([kind.names, ...kind.rows].join("\n")));
  const path = fileWith("");
  const damage = fc.tuple(fc.nat(2), fc.nat(), fc.constantFrom("", "oops", "1 2", "1..2"));
  const property = fc.asyncProperty(damage, fc.constantFrom(" ", ",", "\t"), async ([row, place, token], separator) => {
    const lines = [kind.names, ...kind.rows].map((line) => line.split(" "));
    // A name may be misspelt; a number may also be lost or split. Data may lack a value or an error.
    const column = place % (kind.names.startsWith("cent") && (token === "" || row === 0) ? 2 : lines[row].length);
    lines[row][column] = row === 0 ? "oops" : token;
    writeFileSync(path, lines.map((fields) => fields.join(separator)).join("\n"));
    const found = await kind.read(path).catch((error) => error);
    // A design's values are text until the configuration checks them.
    if (found instanceof InputError || (kind.names.startsWith("time") && row > 0 && token !== "")) return;
    expect(found).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("designs: other names for a range, whole numbers, an index and remarks", async () => {
  const ranges = await readDesign(caseFile("design-param-min-max/ranges.csv"), { points: 4 });
  expect(ranges.points.map(({ values }) => Math.floor((values[0] - 50) / 5)).sort()).toEqual([0, 1, 2, 3]);
  const whole = await readDesign(caseFile("design-param-min-max/whole.csv"), { points: 5 });
  expect(whole.points.map(({ values }) => values[0]).sort()).toEqual(["2", "3", "4", "5", "6"]);
  for (const name of ["design.csv", "remarks.csv"]) {
    const remarks = noRemarks();
    const { points } = await readDesign(caseFile(`design-sims-idx/${name}`), {}, remarks);
    expect(points.map(({ values }) => values.join())).toEqual(["50,0.1", "60,0.2"]);
    expect(remarks.warnings).toEqual([expect.stringContaining("is not used")]);
  }
});

test.each([
  ["data-yoda-yaml/data.yoda", "dNch_deta", 4, 64, /taken to be centrality/],
  ["data-yoda-yaml/Table1.yaml", "dNch_deta", 4, 64, /^[^;]*against [^;]*; its errors are stat, sys$/],
  ["hepdata-class-centres/Table1.csv", "v2{2}", 4, 64, /0-5, 5-10, 10-20, 20-30/],
  ["hepdata-single-quotes/Table1.csv", "v2{2}", 3, 48, /^[^;]*against [^;]*; its errors are stat, sys$/],
  ["hepdata-dn-dpt/Table1.csv", "invariant_yield_pion", 3, 0, /divided by 2 pi pT/],
  ["hepdata-dn-dpt/Table2.csv", "invariant_yield_pion", 6, 0, /invariant_yield_pion\+/],
  ["sims-data-table/dNch_deta.dat", "dNch_deta", 4, 64, /^$/],
  ["sims-data-table/v22.dat", "v2{2}", 4, 64, /^$/],
  ["sims-data-table/stat-sys.csv", undefined, 4, 64, /^$/],
])("%s is compared", async (name, observable, points, chi2, said) => {
  const model = scratch();
  cpSync(join(dirname(caseFile(name)), "model"), model, { recursive: true });
  const remarks = noRemarks();
  const { total } = await compareFolder(host().folder(model), [caseFile(name)], { observable }, remarks);
  expect(total).toMatchObject({ points, chi2: expect.closeTo(chi2, 1) });
  expect([...remarks.notes, ...remarks.warnings].join()).toMatch(said);
});

test("an Estimate1D of YODA 2 is read without its overflows", async () => {
  const text =
    'BEGIN YODA_ESTIMATE1D_V3 /REF/A/d01\n---\nEdges(A1): [0.0e+00, 5.0e+00, 1.0e+01]\nErrorLabels: ["stat", "sys"]\nnan --- --- --- ---\n20 -3 3 -4 4\n10 -1 1 --- ---\nnan --- --- --- ---\nEND YODA_ESTIMATE1D_V3';
  expect(await readMeasurements(fileWith(text), { observable: "dNch_deta" })).toMatchObject([
    { cent_low: 0, cent_high: 5, value: 20, error: 5 },
    { cent_low: 5, cent_high: 10, value: 10, error: 1 },
  ]);
});

test("classes of data that are narrower than the ensemble's are joined", () => {
  const row = (cent_low, cent_high, value, error) => ({
    observable: "dET_deta",
    cent_low,
    cent_high,
    value,
    error,
    credit: "a",
  });
  const { points } = compare(
    [row(0, 10, 1, 0), row(10, 20, 1, 0)],
    [row(0, 2.5, 8, 4), row(2.5, 10, 4, 2), row(10, 15, 1, 1)],
  );
  expect(points).toMatchObject([{ cent_low: 0, cent_high: 10, data: 5, data_error: 2.5 }]);
});

test.each([
  ["nucleons-bin-in/O16.bin.in", 16, "nucleons-bin-in/reference.dat"],
  ["nucleons-five-columns/O16.dat", 16, "nucleons-five-columns/reference.dat"],
  ["nucleons-tglaubermc/he3.dat", 3, "nucleons-tglaubermc/he3-reference.dat"],
  ["nucleons-tglaubermc/carbon.dat", 12, "nucleons-tglaubermc/carbon-reference.dat"],
])("%s has the nucleons of its reference", async (name, size, plain) => {
  expect(await readNucleons(caseFile(name), size, [])).toEqual(await readNucleons(caseFile(plain), size, []));
});

test("a file of He4 has four nucleons, whichever nucleus is named", async () => {
  for (const named of [3, 4])
    expect((await readNucleons(caseFile("nucleons-tglaubermc/he4.dat"), named, [])).nucleons).toBe(4);
});

test("SMASH's table is read, and Thermal-FIST's is named", async () => {
  const states = await readHadronTable(caseFile("pdg-other-formats/particles.txt"));
  expect(states.map(({ id }) => id).sort((a, b) => a - b)).toEqual([
    -2212, -2112, -213, -211, 111, 113, 211, 213, 2112, 2212,
  ]);
  expect(states.find(({ id }) => id === -213)).toMatchObject({
    charge: -1,
    spinStates: 3,
    channels: [{ ratio: 1, daughters: [-211, 111] }],
  });
  await expect(readHadronTable(caseFile("pdg-other-formats/list.dat"))).rejects.toThrow(/Thermal-FIST/);
});

test("a single state may have its charge in one of SMASH's files and not in the other", async () => {
  const folder = scratch();
  writeFileSync(
    join(folder, "particles.txt"),
    "π 0.138 0 - 111 211\nΩ⁻ 1.672 0 + 3334\nΩ(2250)⁻ 2.252 0.055 + 203338\n",
  );
  writeFileSync(join(folder, "decaymodes.txt"), "Ω(2250)\n1.0 1 Ω⁻ π π\n");
  const { channels } = (await readHadronTable(join(folder, "particles.txt"))).find(({ id }) => id === 203338);
  // An isoscalar pair is charged two times in three.
  expect(channels.find(({ daughters }) => daughters.includes(211))).toEqual({
    ratio: expect.closeTo(2 / 3, 9),
    daughters: [-211, 211, 3334],
  });
});

test("eta and Sigma0 decay whatever the table says, and a list of states without its channels is refused", async () => {
  const gas = await loadGas({ table: caseFile("pdg-stable-eta-sigma0/table.dat") });
  expect(gas.species[gas.indexOf(3212)].channels).toEqual([{ ratio: 1, daughters: [22, 3122] }]);
  expect(gas.species[gas.indexOf(221)].channels).toHaveLength(4);
  expect(gas.warnings.join()).toMatch(/built-in ones are used/);
  const table = caseFile("pdg-states-only/table.dat");
  await expect(loadGas({ table })).rejects.toThrow(/announces decays and lists none/);
  expect((await loadGas({ table, decays: false })).species.length).toBeGreaterThan(9);
});

test("osc2u gets its own ids, and a table with ids that an afterburner lacks warns", async () => {
  const idOf = (id) =>
    idFor(
      "oscar1997a",
      builtInTable().find((state) => state.id === id),
    );
  expect([9010221, 10221, -9000211, 10111, 229, 2212].map(idOf)).toEqual([
    10221,
    20221,
    -10211,
    undefined,
    undefined,
    2212,
  ]);
  const table = fileWith("211 pi 0.14 0 1 0 0 0 0 3 1 0\n7777221 X 1.5 0 1 0 0 0 0 1 0 0\n");
  expect((await loadGas({ table, formats: ["oscar2013"] })).warnings.join()).toMatch(
    /SMASH lacks 1 of its ids, such as 7777221/,
  );
});
