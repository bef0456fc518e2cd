import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ahydro, run, sets } from "../support/command.js";
import { figure, readJson, relative, root, scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";

const COLLISION = `
[grid]
spacing = [0.5, 0.5, 0.2]
[initial]
type = "glauber"
projectile = "Ar"
target = "O"
impact_parameter = 1.5
cross_section = 3.2
nucleon_width = 0.8
collision_energy = 14
flow_fraction = 0.3
[medium]
baryons = true
eta_over_s = 0.1
[freezeout]
energy_density = 0.2
emit_corona = true
formats = ["music"]
[hadrons]
count = 200000
[polarisation]
[output]
snapshots = [2.0]
[safeguards]
vacuum_energy = 1e-5
`;

const { out, summary } = await run(COLLISION);

test("baryon number, energy and P_z go from the participants through the fluid to the hadrons", () => {
  const { initial, final, hadrons, four_momentum } = summary;
  expect(relative(initial.baryon_number, initial.participants)).toBeLessThan(1e-5);
  expect(relative(final.baryon_number + final.baryon_outflow, initial.baryon_number)).toBeLessThan(1e-5);
  expect(figure("baryons of the hadrons", relative(hadrons.net_baryons, initial.participants))).toBeLessThan(0.01);
  expect(Math.abs(hadrons.net_strangeness) / initial.participants).toBeLessThan(0.01);
  expect(relative(hadrons.net_charge, 0.4 * initial.participants)).toBeLessThan(0.04);
  const [energy, , , momentum] = four_momentum.hadrons;
  expect(figure("energy of the hadrons", relative(energy, initial.participant_energy))).toBeLessThan(0.02);
  expect(Math.abs(momentum - initial.participant_momentum) / energy).toBeLessThan(0.02);
  expect(summary.safeguards.limited_hot_cells).toBe(0);
});

test("the files keep the baryons and the gradients, and the polarisation follows from surface.h5 again", async () => {
  expect(readFileSync(join(out, "music_input"), "utf8")).toMatch(/EOS_to_use 14.*Rhob_Yes_1_No_0 1/s);
  const rows = new Float32Array(Uint8Array.from(readFileSync(join(out, "surface.music.dat"))).buffer);
  const last = rows.subarray(-34);
  expect(last[14] * last[29]).toBeGreaterThan(0);

  const again = join(scratch(), "again");
  expect((await ahydro("hadrons", out, "--out", again, ...sets("hadrons.count=1000"))).status).toBe(0);
  expect(readJson(join(again, "summary.json")).polarisation).toEqual(summary.polarisation);

  const plain = await run(SMALL_EVENT);
  const refused = await ahydro(
    "hadrons",
    plain.out,
    "--out",
    join(scratch(), "no"),
    ...sets('polarisation.shear="none"'),
  );
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("has no gradients") });
});

test("a stored run of format version 2, with baryons and gradients, resumes", async () => {
  const folder = scratch();
  cpSync(join(root, "test/stored/version-2"), folder, { recursive: true });
  expect(await ahydro("resume", folder)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("from its checkpoint"),
  });
  const { initial, final, polarisation } = readJson(join(folder, "summary.json"));
  expect(relative(final.baryon_number + final.baryon_outflow, initial.baryon_number)).toBeLessThan(1e-3);
  expect(polarisation.yield).toBeGreaterThan(0);
});
