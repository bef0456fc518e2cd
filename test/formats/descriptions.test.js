// A published table is what its own description says.

import { expect, test } from "vitest";
import { meaningOf } from "../../src/analysis/meaning.js";
import { readMeasurements } from "../../src/formats/measurements/measurements.js";
import { fileWith } from "../support/data.js";

/** One point, 10 at x = 0.5, with errors of 3 and 4. */
async function read(observable, { name = "N", axis = "PT", qualifier = "", errors = ["stat", "sys"] }) {
  const table = {
    independent_variables: [{ header: { name: axis }, values: [{ value: 0.5 }, { value: 1 }] }],
    dependent_variables: [
      {
        header: { name },
        qualifiers: [
          { name: "class", value: "20-30%" },
          { name: "RE", value: qualifier },
        ],
        values: [{ value: 10, errors: errors.map((label, n) => ({ label, symerror: 3 + n })) }, { value: "null" }],
      },
    ],
  };
  const path = fileWith(JSON.stringify(table, null, 1), "table.yaml");
  return (await readMeasurements(path, { observable, meaning: meaningOf(observable) }))[0];
}

const PIONS = "invariant_yield_pion";

test.each([
  [PIONS, { qualifier: "PB PB --> PI+ X, PB PB --> PI- X" }, { observable: PIONS, value: 10, error: 5, cent_low: 20 }],
  [PIONS, { qualifier: "P PB --> PI- X" }, { observable: `${PIONS}-` }],
  [`${PIONS}+`, { name: "$\\pi^{+}+\\pi^{-}$" }, { observable: PIONS }],
  [PIONS, { name: "$\\pi^{\\pm}$" }, { observable: PIONS, unfit: undefined }],
  ["invariant_yield_proton", { name: "$\\bar{p}$" }, { observable: "invariant_yield_proton-" }],
  ["invariant_yield_proton", { name: "p + $\\overline{\\rm p}$" }, { observable: "invariant_yield_proton" }],
  [
    "invariant_yield_proton",
    { name: "1/(2 pi p_T) d^2N/dp_T dy", qualifier: "p+p" },
    { observable: "invariant_yield_proton", value: 10 },
  ],
  [PIONS, { name: "pi-/pi+" }, { unfit: expect.stringContaining("is a ratio") }],
  [PIONS, { qualifier: "K+" }, { unfit: expect.stringContaining("kaon+") }],
  [PIONS, { qualifier: "(pi+ + pi-)/2" }, { observable: PIONS, value: 20, error: 10 }],
  [PIONS, { axis: "pT [MeV/c]" }, { x: 0.0005 }],
  ["v2{2}", { name: "v2 (%)" }, { value: 0.1 }],
  ["v2{2}", { name: "v2 0-5%" }, { value: 10 }],
  ["v2{2}_pion", { axis: "$p_T/n_q$" }, { unfit: expect.stringContaining("it is against") }],
  [PIONS, { errors: ["stat", "syst.", "syst. uncorr."] }, { error: 5 }],
  [PIONS, { errors: ["stat", "sys", "total"] }, { error: 5 }],
  [PIONS, { errors: ["sys,uncorrelated", "sys,correlated"] }, { error: 5 }],
])("%s from %j", async (observable, table, expected) => {
  expect(await read(observable, table)).toMatchObject(expected);
});
