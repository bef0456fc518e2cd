import { expect, test } from "vitest";
import { checkConfig } from "../../src/config/parse.js";
import { readTrento, trentoEvents } from "../../src/formats/initial-states/trento.js";
import { readEosTable } from "../../src/formats/matter/eos-table.js";
import { buildMedium } from "../../src/setup/matter.js";
import { prepare } from "../../src/setup/setup.js";
import { external, figure, relative, worst } from "../support/data.js";
import { simulate } from "../support/gpu.js";

const trento = (name, more) => ({ type: "trento", file: external(`trento/${name}`), normalization: 14, ...more });
const PBPB = trento("PbPb.dat");

async function freezeOut(name, config) {
  const simulation = await simulate(config);
  await simulation.run();
  expect(simulation.history.at(-1).max_temperature).toBeLessThan(0.15);
  expect(simulation.touchedBoundary).toBe(false);
  expect(figure(`energy changed by the floor, ${name}`, simulation.safeguards.added_energy_fraction)).toBeLessThan(
    1e-3,
  );
  return simulation;
}

test.each([
  ["eta/s = 0.01", { initial: PBPB, medium: { eta_over_s: 0.01 } }],
  ["eta/s = 0.2", { initial: PBPB }],
  ["eta/s = 0.8", { initial: PBPB, medium: { eta_over_s: 0.8 } }],
  ["a start at 0.05 fm", { initial: { ...PBPB, pl_over_pt: 0.01 }, time: { start: 0.05 } }],
  ["p+Pb", { initial: trento("pPb.dat") }],
  ["3+1D to |eta| = 9", { initial: PBPB, grid: { cells: [90, 90, 45], spacing: [0.3, 0.3, 0.4] } }],
])("runs to freeze-out with no safeguard on a hot cell: %s", async (name, config) => {
  expect((await freezeOut(name, config)).safeguards).toMatchObject({ non_finite_cells: 0, limited_hot_cells: 0 });
});

test("IP-Glasma runs to freeze-out", async () => {
  const simulation = await freezeOut("IP-Glasma", {
    initial: { type: "ipglasma", file: external("ipglasma/PbPb.dat") },
  });
  expect(simulation.history[0].off_diagonal).toBeGreaterThan(0.05);
});

test.each([0.08, 0.16, 0.3])(
  "the front of IP-Glasma's p+Pb into the vacuum is stable at eta/s = %d",
  async (eta_over_s) => {
    const simulation = await simulate({
      medium: { eta_over_s },
      initial: { type: "ipglasma", file: external("ipglasma/pPb.dat") },
    });
    await simulation.run();
    const energies = simulation.history.map((row) => row.transverse_energy);
    expect(simulation.safeguards.added_energy_fraction).toBeLessThan(2.4e-5);
    expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  },
);

test("the three forms of TRENTo hold the same event", async () => {
  const [text, bare, hdf5] = await Promise.all(
    ["PbPb.dat", "PbPb-no-header.dat", "PbPb.hdf5"].map((name) => readTrento(external(`trento/${name}`))),
  );
  expect(worst(bare.values, text.values)).toBeLessThan(1e-5);
  expect(worst(hdf5.values, text.values)).toBeLessThan(1e-5);
  expect(hdf5.attributes.npart).toBe(197);
  expect(await trentoEvents(external("trento/PbPb.hdf5"))).toEqual([0, 1, 2]);
  expect((await simulate({ initial: trento("PbPb.hdf5", { event: 2 }) })).grid.spacing[0]).toBe(0.2);
});

test.each(["hrg_hotqcd_eos_binary.dat", "eos_hotqcd_smash.dat", "Laine_nf3.dat"])(
  "the table %s is followed, and runs",
  async (name) => {
    const medium = { eos: "table", file: external(`eos/${name}`) };
    const { config } = await freezeOut(name, { initial: PBPB, medium });
    const built = await buildMedium(config, "test");
    const rows = (await readEosTable(medium.file)).rows().filter(({ temperature: T }) => T > 0.12 && T < 0.7);
    const errors = [
      rows.map((row) => relative(built.pressure(row.energy), row.pressure)),
      rows.map((row) => relative(built.temperature(row.energy), row.temperature)),
    ];
    expect(
      Math.max(
        ...figure(
          `smoothed ${name}: P(E), T(E)`,
          errors.map((list) =>
            worst(
              list,
              list.map(() => 0),
            ),
          ),
        ),
      ),
    ).toBeLessThan(0.01);
  },
);

test.each([
  ["jetscape.hdf5", {}, /indices y, x/],
  ["supermc-entropy-block.dat", { spacing: 0.1, quantity: "entropy", normalization: 1 }, /indices x, y/],
])("%s is recognised, and runs", async (name, more, said) => {
  const { notes, initial } = await prepare(checkConfig({ initial: trento(name, more) }, "test", "."), "test");
  initial.close?.();
  expect(notes.join()).toMatch(said);
  await freezeOut(name, { initial: trento(name, more), grid: { spacing: [0.3, 0.3, 1] } });
});

test.each([
  ["Lattice_BW_QGP.dat", undefined],
  ["Budapest.dat", undefined],
  ["best_eos.dat", ["", "T[MeV]", "p[fm^-4]", "s", "", "e[fm^-4]"]],
])("the table %s gives QCD's temperature at 10 GeV/fm^3", async (name, columns) => {
  const medium = await buildMedium(
    checkConfig({ medium: { eos: "table", file: external(`eos/${name}`), columns }, initial: PBPB }, "test", "."),
    "test",
  );
  expect(relative(medium.temperature(10), 0.283)).toBeLessThan(0.04);
});
