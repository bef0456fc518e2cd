// Whatever is done to a good file, a reader gives a result or an InputError.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/cli/load-config.js";
import { checkSettings } from "../../src/config/checks.js";
import { checkConfig } from "../../src/config/parse.js";
import { readDesign } from "../../src/ensemble/design.js";
import { InputError } from "../../src/errors.js";
import { readDeposits } from "../../src/formats/initial-states/deposits.js";
import { readNucleons } from "../../src/formats/initial-states/nucleon-configurations.js";
import { readEosTable } from "../../src/formats/matter/eos-table.js";
import { readMeasurements } from "../../src/formats/measurements/measurements.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { range } from "../../src/math/numerics.js";
import { buildMedium } from "../../src/setup/matter.js";
import { prepare } from "../../src/setup/setup.js";
import { fileWith, root } from "../support/data.js";
import { SMALL_STUDY } from "../support/events.js";

const sample = (name) => readFileSync(join(root, "test/cases", name));
const head = (bytes, lines) => Buffer.from(String(bytes).split("\n").slice(0, lines).join("\n"));
const conformal = await buildMedium(
  checkConfig({ medium: { eos: "conformal" }, initial: { type: "bjorken" } }, "test", "."),
  "test",
);

/** Reads every plane of an initial state. */
const initialState = (initial) => async (file) => {
  const config = checkConfig(
    {
      medium: { eos: "conformal" },
      time: { start: 0.4 },
      grid: { cells: [8, 8, 1], spacing: [1, 1, 1] },
      initial: { ...initial, file },
    },
    "test",
    ".",
  );
  const prepared = await prepare(config, "test", { medium: conformal });
  try {
    await prepared.initial.plane(0);
  } finally {
    prepared.initial.close?.();
  }
};

const lattice = (line) =>
  range(16)
    .map((n) => line(n >> 2, n & 3))
    .join("\n");
const READERS = {
  "a matrix": [initialState({ type: "trento" }), "# event 0\n# mult = 2.5\n0 1 0\n2 4 1\n0 2 0\n"],
  "a list of points": [
    initialState({ type: "trento" }),
    `# x y e\n${lattice((i, j) => `${i / 2 - 1} ${j / 2 - 1} ${i + j}`)}`,
  ],
  "IP-Glasma": [
    initialState({ type: "ipglasma" }),
    `# dummy 1 etamax= 1 xmax= 4 ymax= 4 deta= 0 dx= 0.5 dy= 0.5 tau= 0.4\n${lattice((i, j) => `0 ${i / 2 - 1} ${j / 2 - 1} 9 1 0 0 0 0 0 0 0 1 0 0 -1 0 0`)}`,
  ],
  "T^{mu nu}": [initialState({ type: "ipglasma", spacing: 0.5 }), lattice((i, j) => `${i} ${j} 9 4 4 1 0.1 0 0 0 0 0`)],
  "an equation of state": [
    async (file) => (await readEosTable(file)).rows(),
    head(sample("eos-named-columns/eos.dat"), 30),
  ],
  "a NumPy array": [async (file) => (await readEosTable(file)).rows(), sample("eos-npy/eos.npy")],
  "a hadron table": [
    (table) => loadGas({ table, widths: true }),
    "111 pi0 0.135 0 1 0 0 0 0 3 0 1\n111 1 1 111 0 0 0 0\n113 rho 0.775 0.15 3 0 0 0 0 3 0 1\n113 2 1 111 111 0 0 0\n2212 p 0.938 0 2 1 0 0 0 2 1 1\n2212 1 1 2212 0 0 0 0\n",
  ],
  nucleons: [(file) => readNucleons(file, 3, []), "0 0 1\n1 0 0\n0 1 0\n\n0 0 -1\n1 1 0\n0 1 1\n"],
  deposits: [(file) => readDeposits(file, true), "# tau x y eta E px py pz\n1 0 0 0 2 1 0 0\n1.5 1 0 0.2 3 0 1 1\n"],
  measurements: [
    readMeasurements,
    'observable,cent_low,cent_high,value,error\ndNch_deta,0,5,1600,60\n"v2{2}",5,10,0.04,0.001\n',
  ],
  HEPData: [
    (file) => readMeasurements(file, { observable: "dNch_deta" }),
    "#: table_doi: 10.0/x\nCentrality,Centrality LOW,Centrality HIGH,dN,sys +,sys -\n2.5,0,5,1600,60,-60\n7.5,5,10,1300,4%,-4%\n",
  ],
  "a design": [readDesign, "medium.eta_over_s,time.start\n0.1,0.4\n0.2,0.6\n"],
  ranges: [readDesign, "key,low,high\nmedium.eta_over_s,0.1,0.2\n"],
  "a configuration": [
    async (file) => checkSettings(await loadConfig(file, []), file),
    `${SMALL_STUDY}[source]\njets = [{ loss = 2, length = 1 }]\n[medium]\neta_over_s = [[0.15, 0.1], [0.3, 0.2]]`,
  ],
};

const TOKENS = [
  "",
  " ",
  "\n",
  "\r",
  ",",
  ";",
  "#",
  '"',
  "-",
  "0",
  "-1",
  "1e308",
  "1e-320",
  "99999999",
  "nan",
  "inf",
  "0.5",
  "x",
  "=",
  "[",
  "__proto__",
  "\0",
  "\u00ff",
];
const edit = fc.record({
  kind: fc.constantFrom("insert", "word", "word", "drop line", "repeat line", "cut"),
  place: fc.nat(),
  token: fc.constantFrom(...TOKENS),
});

function edited(text, { kind, place, token }) {
  const at = place % (text.length + 1);
  if (kind === "insert") return text.slice(0, at) + token + text.slice(at);
  if (kind === "cut") return text.slice(0, at);
  const parts = text.split(kind === "word" ? /([\s,]+)/ : /(?<=\n)/);
  const n = kind === "word" ? 2 * (place % Math.ceil(parts.length / 2)) : place % parts.length;
  return parts.with(n, { word: token, "drop line": "", "repeat line": parts[n].repeat(2) }[kind]).join("");
}

test.each(Object.keys(READERS))("%s", async (name) => {
  const [read, good] = READERS[name];
  const file = fileWith(good);
  await read(file);
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    writeFileSync(file, edits.reduce(edited, Buffer.from(good).toString("latin1")), "latin1");
    await read(file).catch((error) => expect(error, error.stack).toBeInstanceOf(InputError));
  });
  await fc.assert(property, {
    seed: Number(process.env.AHYDRO_FUZZ_SEED ?? 1),
    numRuns: Number(process.env.AHYDRO_FUZZ_RUNS ?? 150),
  });
});
