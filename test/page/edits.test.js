import { expect, test } from "vitest";
import { checkSettings } from "../../src/config/checks.js";
import { checkConfig } from "../../src/config/parse.js";
import { SYSTEMS } from "../../src/config/systems.js";
import { edited, GROUPS, textOf } from "../../src/page/edits.js";
import { placeAt } from "../../src/page/hadron-dots.js";
import { ensembleOf, eventOfSystem, PRESETS } from "../../src/page/presets.js";
import { worst } from "../support/data.js";

const CONTROLS = Object.values(GROUPS).flat();
const STARTS = { ...PRESETS, ...Object.fromEntries(Object.keys(SYSTEMS).map((name) => [name, eventOfSystem(name)])) };
const TYPED = {
  "initial.impact_parameter": ["5", "0-5", ""],
  "initial.centrality": ["20-30", "20–30%", "20, 30", "[0, 5]", "20 to 30", "25", ""],
  "initial.seed": ["7"],
  "initial.normalization": ["50", ""],
  "initial.collision_energy": ["27"],
  "time.start": ["0,7"],
  "time.end": ["4"],
  "grid.spacing": ["0.3", "0.3, 0.4"],
  "medium.eta_over_s": ["0.1", ""],
  "medium.eta_over_s.value": ["0.1", ""],
  "medium.zeta_over_s": ["0.02", "1e-2", ""],
  "medium.zeta_over_s.maximum": ["0.05", ""],
  "freezeout.temperature": ["0.145", ""],
  "freezeout.energy_density": ["0.26"],
};

const check = (settings, source) => {
  const config = checkConfig(settings, source, ".");
  checkSettings(config, source);
  return config;
};
const editsOf = (settings) =>
  CONTROLS.filter(({ applies }) => !applies || applies(settings)).flatMap((control) =>
    (control.choices?.slice(0, 2) ?? TYPED[control.key] ?? []).map((text) => [control, text]),
  );

test.each(Object.keys(STARTS))("no ordinary edit of %s is invalid, nor is typing what a control shows", (name) => {
  for (const [control, text] of editsOf(STARTS[name])) {
    const next = edited(STARTS[name], control, text);
    const config = check(next, `${control.key} = ${text}`);
    if (text !== "") expect(check(edited(next, control, textOf(control, next)), control.key)).toEqual(config);
  }
  if (STARTS[name].initial.type === "glauber") check(ensembleOf(STARTS[name]), "its ensemble");
});

test("an edit sets what was typed, and keeps the rest of a tuned table", () => {
  const typed = (settings, key, text) =>
    edited(
      settings,
      CONTROLS.find((control) => control.key === key),
      text,
    );
  const { initial } = typed(PRESETS["Pb+Pb"], "initial.centrality", "20-30");
  expect([initial.centrality, initial.impact_parameter]).toEqual([[20, 30], undefined]);
  expect(typed(STARTS.AuAu19, "freezeout.temperature", "0.145").freezeout).toEqual({
    temperature: 0.145,
    emit_corona: true,
  });
  expect(typed(STARTS.AuAu19, "medium.zeta_over_s.maximum", "0.05").medium.zeta_over_s).toEqual({
    ...STARTS.AuAu19.medium.zeta_over_s,
    maximum: 0.05,
  });
});

test("a drawn hadron is where its straight line meets the proper time", () => {
  const flights = { position: Float64Array.of(3, 1, 0, 1), momentum: Float64Array.of(2, 1, 0.5, -1) };
  const grid = { coordinates: "milne", cells: [9, 9, 9] };
  // After twice its four-momentum it is at t = 7 and z = -1.
  expect(worst(placeAt(flights, 0, Math.sqrt(48), grid), [3, 1, Math.atanh(-1 / 7)])).toBeLessThan(1e-12);
  expect(placeAt(flights, 0, 2.8, grid)).toBeUndefined();
});
