import { fileURLToPath } from "node:url";
import type { Config } from "../config/schema.js";
import { energyOfSystem, SYSTEMS } from "../config/systems.js";
import type { Agreement, Comparison } from "../ensemble/compare.js";
import { compareFolder } from "../ensemble/compare.js";
import { listEvents } from "../ensemble/ranges.js";
import { InputError, noRemarks } from "../errors.js";
import { isFile } from "../formats/files/bytes.js";
import type { DataHints } from "../formats/measurements/measurement.js";
import { markdownTable } from "../formats/tables/markdown.js";
import { SUMMARY } from "../output/files.js";
import { host } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import type { EnsembleSummary } from "../report/summary.js";
import { readVersioned, toJson } from "../storage/versioned.js";
import { say, warn } from "./terminal.js";

const cellsOf = (
  label: string,
  { points, chi2, chi2_per_point, data_chi2_per_point, rms }: Agreement,
): (string | number)[] => [
  label,
  points,
  chi2.toFixed(1),
  chi2_per_point.toFixed(2),
  `${(100 * rms).toFixed(1)}%`,
  data_chi2_per_point.toFixed(2),
];

/** The rows that were left out, a line for each observable and reason. */
function omissions({ not_compared: rows }: Comparison): string[] {
  const keyOf = ({ observable, reason }: (typeof rows)[number]): string =>
    `${observable}: ${reason.replace(/ = \S+/, "")}`;
  return [...new Set(rows.map(keyOf))].map((key) => {
    const own = rows.filter((row) => keyOf(row) === key);
    const classes = [...new Set(own.map(({ cent_low, cent_high }) => `${cent_low}-${cent_high}%`))];
    return `not compared: ${key} (${classes.join(", ")}; lines ${listEvents(own.map(({ line }) => line))})`;
  });
}

/** A system's name stands for its shipped measurements, unless there is such a file. */
export function dataFile(given: string): string {
  const name = Object.keys(SYSTEMS).find((one) => one.toLowerCase() === given.toLowerCase());
  if (!name || isFile(given)) return given;
  const path = fileURLToPath(new URL(`../../../data/${name.replace("-3D", "")}.csv`, import.meta.url));
  if (!isFile(path))
    throw new InputError(`${name}: no measurements of this system come with ahydro; give a file of your own`);
  return path;
}

/** Shipped measurements say which collision they are of. */
function otherSystems(folder: Folder, files: string[]): string[] {
  const own = folder.has(SUMMARY) ? readVersioned<EnsembleSummary>(folder, SUMMARY).config?.initial : undefined;
  if (own?.type !== "glauber") return [];
  const collision = (initial: Config["initial"]): string =>
    `${initial.projectile ?? "Pb"}+${initial.target ?? "Pb"} ${energyOfSystem(initial) ?? ""}`;
  return Object.entries(SYSTEMS).flatMap(([name, { config }]) => {
    const isGiven = files.some((file) => file.toLowerCase() === name.toLowerCase());
    const differs = !collision(config.initial as Config["initial"]).startsWith(collision(own));
    return isGiven && differs ? [`the data are of ${name}, and the ensemble is of another collision`] : [];
  });
}

export async function compareCommand(
  path: string,
  files: string[],
  flags: DataHints & { json?: boolean },
): Promise<void> {
  const folder = host().folder(path);
  const remarks = noRemarks();
  remarks.warnings.push(...otherSystems(folder, files));
  const comparison = await compareFolder(folder, files.map(dataFile), flags, remarks);
  for (const note of new Set(remarks.notes)) say(`note: ${note}`);
  for (const warning of new Set(remarks.warnings)) warn(warning);
  const { observables, core, total } = comparison;
  const rows = [
    ...observables.map((one) => cellsOf(one.observable, one)),
    ...(core ? [cellsOf("core set", core)] : []),
    cellsOf("all", total),
  ];
  if (flags.json) process.stdout.write(toJson(comparison));
  else
    console.log(
      [
        markdownTable([
          ["observable", "points", "chi^2", "chi^2 per point", "rms deviation", "with the data's errors alone"],
          ...rows,
        ]),
        ...omissions(comparison),
      ].join("\n"),
    );
  say(`the figures are in ${folder.path("report.html")}`);
}
