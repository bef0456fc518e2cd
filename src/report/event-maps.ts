// The maps of an event's report.

import type { Config } from "../config/schema.js";
import type { Grid } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { type MapField, type MapSeries, mapSamples } from "../observables/maps.js";
import type { ColourScale, MapSpec } from "../plots/specs.js";
import type { Section } from "./document.js";

/** One for all times, so that the fireball is seen to cool. */
function scaleOf(field: MapField, greatest: number): ColourScale | undefined {
  const scales: Partial<Record<MapField, ColourScale>> = {
    temperature: { label: "T (GeV)", range: [0, greatest], palette: "heat" },
    anisotropy: { label: "P_L/P_T", range: [0, 2], palette: "diverging" },
    mixed: { label: "P_xy/P", range: [-0.4, 0.4], palette: "diverging" },
    baryons: { label: "net baryons (fm⁻³)", range: [0, greatest], palette: "speed" },
    potential: { label: "μ_B + 0.4 μ_Q (GeV)", range: [0, greatest], palette: "speed" },
  };
  return scales[field];
}

const encoded = (levels: ArrayLike<number>): string => btoa(String.fromCharCode(...Array.from(levels)));
const levelOf = (share: number): number => 1 + Math.round(254 * clamp(share, 0, 1));
/** Ratios and potentials mean little where the `heat` is below this. */
const LEAST_HEAT = 0.6;

/** Against time, T over that of freeze-out; or with baryons the fourth root of that ratio of E. */
function heatOf(plane: MapSeries[], { freezeout }: Config): Map<number, Float32Array> {
  const heat = new Map<number, Float32Array>();
  const framesOf = (name: MapField): MapSeries["frames"] => plane.find(({ field }) => field === name)?.frames ?? [];
  for (const { time, values } of framesOf("temperature"))
    heat.set(
      time,
      values.map((T) => T / freezeout.temperature),
    );
  const { energy_density: frozen } = freezeout;
  if (frozen)
    for (const { time, values } of framesOf("energy"))
      heat.set(
        time,
        values.map((E) => (E / frozen) ** 0.25),
      );
  return heat;
}

function mapsOf(plane: MapSeries[], config: Config): MapSpec[] {
  const grid = config.grid as Grid;
  const milne = grid.coordinates === "milne";
  const heat = heatOf(plane, config);
  const axes = [0, plane[0].up].map((axis) => ({
    label: ["x (fm)", "y (fm)", milne ? "η" : "z (fm)"][axis],
    range: [-0.5, 0.5].map((side) => side * grid.cells[axis] * grid.spacing[axis]),
  }));
  return plane.flatMap(({ field, frames }) => {
    const shown = frames.map(({ time, values }) => {
      const own = heat.get(time);
      const isDensity = field === "temperature" || field === "baryons";
      return values.map((value, i) => (isDensity || !own || own[i] >= LEAST_HEAT ? value : Number.NaN));
    });
    const greatest = Math.max(...shown.map((values) => values.reduce((most, x) => Math.max(most, x || 0), 1e-3)));
    const scale = scaleOf(field, greatest);
    if (!scale || frames.length === 0) return [];
    const [low, high] = scale.range;
    return {
      kind: "map" as const,
      title: scale.label,
      axes,
      scale,
      columns: mapSamples(grid, 0).length,
      first: Math.floor(frames.length / 3),
      frames: frames.map(({ time }, n) => ({
        label: `${milne ? "τ" : "t"} = ${time.toFixed(2)} fm`,
        levels: encoded(shown[n].map((value) => (Number.isNaN(value) ? 0 : levelOf((value - low) / (high - low))))),
        outline: encoded(heat.get(time)?.map((value) => levelOf(value - 0.5)) ?? []),
      })),
    };
  });
}

export function mapSections(series: MapSeries[], config: Config): Section[] {
  const [across, along] = [1, 2].map((axis) => series.filter(({ up }) => up === axis));
  const maps = mapsOf(across, config);
  if (maps.length === 0) return [];
  const [{ frames }] = maps;
  const stills = [...new Set([0, 0.3, 0.6, 0.9].map((share) => frames[Math.floor(share * frames.length)]))];
  return [
    {
      title: "Cooling at mid-rapidity",
      note: "The line is the freeze-out surface.",
      maps: stills.map((frame) => ({ ...maps[0], first: 0, frames: [frame] })),
    },
    { title: "Maps at mid-rapidity", maps },
    ...(along.length > 0 ? [{ title: "Maps along the beam", maps: mapsOf(along, config) }] : []),
  ];
}
