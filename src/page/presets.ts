import type { ConfigInput } from "../config/schema.js";
import { systemNamed } from "../config/systems.js";

const collision = (initial: Omit<ConfigInput["initial"], "type">, spacing: [number, number, number]): ConfigInput => ({
  initial: { type: "glauber", projectile: "Pb", target: "Pb", seed: 3, ...initial },
  grid: { spacing },
  time: { start: 0.4 },
  medium: { eos: "hotqcd", eta_over_s: 0.16 },
  freezeout: { temperature: 0.15 },
  hadrons: {},
});

export const PRESETS: Record<string, ConfigInput> = {
  "Pb+Pb": collision({ impact_parameter: 7.5 }, [0.15, 0.15, 0.25]),
  "p+Pb": collision({ projectile: "p", impact_parameter: 1, nucleon_width: 0.4, seed: 9 }, [0.08, 0.08, 0.25]),
  "3+1D": collision(
    { impact_parameter: 9, nucleon_width: 0.7, eta_plateau: 1, eta_sigma: 1, tilt: 0.25 },
    [0.35, 0.35, 0.4],
  ),
  // A parton crosses a uniform plasma at rest, faster than sound. Its loss is large, so that the ellipses tilt visibly.
  Jet: {
    initial: { type: "bjorken", temperature: 0.25 },
    grid: { coordinates: "cartesian", boundary: "periodic", cells: [120, 120, 1], spacing: [0.1, 0.1, 1] },
    time: { start: 0, end: 8 },
    medium: { eos: "conformal", eta_over_s: 0.16 },
    source: { width: 0.3, jets: [{ from: [-4.5, 0, 0], loss: 30, length: 8 }] },
    freezeout: { temperature: 0.1 },
  },
  Gubser: {
    initial: { type: "gubser" },
    grid: { cells: [241, 241, 1], spacing: [0.05, 0.05, 1] },
    time: { start: 1, end: 3 },
    medium: { eos: "conformal", degeneracy: 45, eta_over_s: 0.2 },
    freezeout: { temperature: 0.08 },
  },
};

/** One mid-central event of a named system. A small centrality sample places it well enough for a look. */
export function eventOfSystem(name: string): ConfigInput {
  const { ensemble: _, initial, ...rest } = systemNamed(name).config;
  return { ...rest, initial: { ...initial, centrality: [10, 30], centrality_sample: 1000 } };
}

/** Of the page's ensemble. */
export const ENSEMBLE_EVENTS = 24;
