import { expect, test } from "vitest";
import { run } from "../support/command.js";
import { figure, relative } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";

const collision = (keys, spacing) => `grid.spacing = [${spacing}]
medium = { baryons = true, eta_over_s = 0.13 }
freezeout = { energy_density = 0.35, emit_corona = true }
initial = { type = "glauber", target = "Au", cross_section = 3.2, nucleon_width = 0.6, ${keys} }
`;
const PROTON = 'projectile = "p", impact_parameter = 2, collision_energy = 19.6';

test("a surface on too coarse cells says how much it misses, of what the participants brought", async () => {
  const { summary, stderr } = await run(`${collision(PROTON, "1, 1, 0.3")}hadrons.count = 20000`);
  const { account, initial, hadrons } = summary;
  expect(relative(account.energy.initial, initial.participants * 9.8)).toBeLessThan(1e-3);
  expect(relative(account.baryons.initial, initial.participants)).toBeLessThan(1e-4);
  expect(account.baryons.gap).toBeCloseTo(hadrons.surface_baryons / initial.participants - 1, 3);
  expect(stderr).toMatch(
    /surface misses [\d.]+% of the fluid's energy[\s\S]*surface misses [\d.]+% of the fluid's baryons/,
  );
  expect(stderr).toMatch(/account of baryons: initial .*, surface .*, hadrons /);
});

test("on cells that resolve it, the same collision closes its account", async () => {
  const { account, warnings } = (await run(collision(PROTON, "0.2, 0.2, 0.1"))).summary;
  for (const { gap } of Object.values(account)) expect(Math.abs(figure("gap of p+Au", gap))).toBeLessThan(0.015);
  expect(warnings.join()).not.toContain("surface");
});

test.each([
  ["without its corona", []],
  ["that is cut short", ["time.end=1.6", "freezeout.emit_corona=true"]],
  ["with a jet", ["source.jets=[{ loss = 5, length = 0.8 }]"]],
])("the account of a 2+1D event closes with its work: %s", async (_, assignments) => {
  const { energy } = (await run(SMALL_EVENT, ...assignments)).summary.account;
  expect(energy.work).toBeGreaterThan(0.1 * energy.initial);
  expect(Math.abs(figure("gap in 2+1D", energy.gap))).toBeLessThan(0.01);
});

test("at 3 GeV no baryon is dropped, and the overfull cells warn", async () => {
  const { summary } = await run(
    collision('projectile = "Au", impact_parameter = 9, collision_energy = 3', "0.6, 0.6, 0.2"),
  );
  expect(relative(summary.initial.baryon_number, summary.initial.participants)).toBeLessThan(1e-4);
  expect(summary.warnings.join()).toMatch(/[\d.]+% of them overfill/);
});

test("the opacity hardly depends on the start, though eta/s has a slope", async () => {
  const event = `initial = { type = "glauber", impact_parameter = 7, normalization = 64.4, nucleon_width = 0.8 }
grid.spacing = [0.6, 0.6, 1]
medium.eta_over_s = { value = 0.1, kink_temperature = 0.2, slope_above = 0.8 }`;
  const [early, late] = await Promise.all(
    [0.05, 0.6].map((start) => run(event, `time.start=${start}`, `time.end=${start}`)),
  );
  expect(figure("opacity, early over late", relative(early.summary.opacity, late.summary.opacity))).toBeLessThan(0.15);
});
