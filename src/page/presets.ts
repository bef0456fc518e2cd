import type { ConfigInput } from "../config/schema.js";
import { systemLike, systemNamed } from "../config/systems.js";
import { InputError } from "../errors.js";
import type { Settings } from "./edits.js";

/** One event of a named system, at this impact parameter and on cells that are fine enough to look at. */
function collision(
  name: string,
  initial: Partial<ConfigInput["initial"]>,
  spacing: [number, number, number],
): ConfigInput {
  const { ensemble: _, ...system } = systemNamed(name).config;
  const own = { ...system.initial, centrality_sample: undefined, ...initial };
  return { ...system, initial: own, grid: { spacing } };
}

export const PRESETS: Record<string, ConfigInput> = {
  "Pb+Pb": collision("PbPb2760", { impact_parameter: 7.5, seed: 3 }, [0.2, 0.2, 0.25]),
  "p+Pb": collision("pPb5020", { impact_parameter: 1, seed: 9 }, [0.08, 0.08, 0.25]),
  "3+1D": collision(
    "AuAu200",
    { impact_parameter: 8, eta_plateau: 1, eta_sigma: 1, tilt: 0.25, seed: 3 },
    [0.4, 0.4, 0.4],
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

/** The page's ensemble of these settings: over all classes, whatever the single event's place. */
export function ensembleOf(settings: Settings): Settings {
  const { impact_parameter: _, centrality, centrality_sample = 1000, ...initial } = settings.initial ?? {};
  if (initial.type !== "glauber" || initial.model === "optical")
    throw new InputError("an ensemble here needs a Monte Carlo Glauber collision, such as a named system");
  const system = systemLike(initial);
  const own = system ? systemNamed(system).config : undefined;
  return {
    ...settings,
    initial: { ...initial, centrality_sample },
    // A preset's fine cells are for the eye.
    grid: own && !settings.grid?.cells && !initial.eta_plateau ? own.grid : settings.grid,
    hadrons: { count: 20_000, ...settings.hadrons },
    spectra: undefined,
    ensemble: { events_per_class: 4, centrality: own?.ensemble?.centrality ?? [0, 5, 10, 20, 40, 60], keep: "sums" },
  };
}
