import { eventPoints } from "../analysis/event-points.js";
import { RADIATION } from "../analysis/radiation.js";
import { SPIN } from "../analysis/spin.js";
import { toToml } from "../config/parse.js";
import { radiationOf } from "../config/radiation.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import type { Grid } from "../math/grid.js";
import type { HistoryRow } from "../observables/history.js";
import type { MapSeries } from "../observables/maps.js";
import { hadronPlots, hadronRows } from "../plots/hadron-plots.js";
import { shortNumber } from "../plots/notation.js";
import { historyPlots, spectraPlots } from "../plots/specs.js";
import { plainSymbol } from "../plots/symbols.js";
import { collisionTitle } from "./collision-title.js";
import { reportDocument, type Section } from "./document.js";
import { mapSections } from "./event-maps.js";
import type { EmissionParts, ForeignSummary, Summary } from "./summary.js";

/** The hadrons and the thermal spectra, where the run has them. */
function emissionSections(
  { hadrons, hadron_tables, spectra, polarisation, polarisation_curves = [] }: EmissionParts,
  tables?: SpectraTables,
): Section[] {
  const sections: Section[] = [];
  if (hadrons && hadron_tables) {
    const [overall, identified] = hadronRows(hadrons);
    sections.push(
      { title: "Hadrons at mid-rapidity", table: overall },
      { title: "Identified hadrons", table: identified, plots: hadronPlots(eventPoints({ hadrons, hadron_tables })) },
    );
  }
  if (polarisation) {
    const names = SPIN.map(({ name }) => name);
    const table = [names.map(plainSymbol), names.map((name) => shortNumber(polarisation[name]))];
    sections.push({
      title: "Polarisation, without feed-down",
      table,
      plots: hadronPlots(eventPoints({ polarisation_curves })),
    });
  }
  if (spectra && tables) {
    const columns = ["dn_dy", "mean_pt", "v2", "v3", "v4"];
    const rows = Object.entries(spectra).map(([name, values]) => [
      name,
      ...columns.map((key) => shortNumber(Number(values[key]), 4)),
    ]);
    sections.push({
      title: "Thermal spectra, without decays",
      table: [["species", "dN/dy", "⟨pT⟩ (GeV)", "v₂", "v₃", "v₄"], ...rows],
      plots: spectraPlots(tables),
    });
  }
  return sections;
}

/** What was recorded of the fluid as it ran. */
export interface FluidRecord {
  history: HistoryRow[];
  maps: MapSeries[];
}

function fluidSections({ config }: Summary, { history, maps }: FluidRecord): Section[] {
  const grid = config.grid as Grid;
  return [
    { title: "History", plots: historyPlots(history, grid.coordinates === "milne") },
    ...mapSections(maps, config),
  ];
}

const isRadiation = ({ observable }: { observable: string }): boolean =>
  RADIATION.some(({ name }) => name === observable);

export function runReport(summary: Summary, spectra?: SpectraTables, fluid?: FluidRecord): string {
  const { status, final_time, steps, surface, adapter, safeguards, config, error, warnings } = summary;
  const counts = Object.values(safeguards).map((x) => (Number.isInteger(x) ? x : shortNumber(x)));
  return reportDocument(`${collisionTitle(config)}: one event`, error ? [error, ...warnings] : warnings, [
    {
      title: "Run",
      table: [
        ["status", "final time (fm)", "steps", "surface elements", "adapter"],
        [status, shortNumber(final_time, 4), steps, surface.elements, adapter],
      ],
    },
    ...(fluid ? fluidSections(summary, fluid) : []),
    ...emissionSections(summary, spectra),
    ...(radiationOf(config)
      ? [{ title: "Thermal radiation", plots: hadronPlots(eventPoints(summary).filter(isRadiation)) }]
      : []),
    { title: "Safeguards", table: [Object.keys(safeguards), counts] },
    { title: "Settings", text: toToml(config) },
  ]);
}

export function foreignReport(summary: ForeignSummary, settings: string, spectra?: SpectraTables): string {
  const { file, form } = summary.input;
  return reportDocument(`Hadrons from ${file.split(/[\\/]/).at(-1)}`, summary.warnings, [
    { title: "Input", text: form },
    ...emissionSections(summary, spectra),
    { title: "Settings", text: settings },
  ]);
}
