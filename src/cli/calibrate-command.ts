import { calibrate } from "../calibration/calibrate.js";
import { readTraining, type Training } from "../calibration/training.js";
import { isWhole, setParameter } from "../config/parameters.js";
import { toToml } from "../config/parse.js";
import { type Range, readRanges } from "../ensemble/design.js";
import { SCAN } from "../ensemble/scan.js";
import { InputError, noRemarks } from "../errors.js";
import { gpBayesToolsFiles, surmiseFiles } from "../formats/for-others/designs.js";
import { toCsv } from "../formats/tables/csv.js";
import { markdownTable } from "../formats/tables/markdown.js";
import { toNumber } from "../formats/tables/text.js";
import { rounded } from "../math/numerics.js";
import { MANIFEST, SUMMARY } from "../output/files.js";
import { host } from "../platform/host.js";
import { type Folder, replace, writeText } from "../platform/store.js";
import { type Calibration, calibrationReport } from "../report/calibration-report.js";
import { inFolder } from "../run/run-folder.js";
import { writeVersioned } from "../storage/versioned.js";
import { dataFile } from "./compare-command.js";
import { loadConfig } from "./load-config.js";
import { wholeNumber } from "./scan-command.js";
import { terminalControls } from "./signals.js";
import { say, warn } from "./terminal.js";

interface CalibrateFlags {
  out: string;
  ranges?: string;
  observables?: string;
  modelError?: string;
  test?: string;
  maxPt?: string;
  config?: string;
  seed?: string;
  force?: boolean;
}

const POSTERIOR = "posterior.csv";

async function writeForOthers(folder: Folder, scan: Training, all: Range[]): Promise<void> {
  const { keys, measured } = scan;
  const table = {
    ...scan,
    ranges: keys.map((key) => all.find((one) => one.key === key) as Range),
    data: measured.map(({ data }) => data),
    dataErrors: measured.map(({ data_error }) => data_error),
  };
  folder.create();
  for (const [name, bytes] of Object.entries({ ...surmiseFiles(table), ...gpBayesToolsFiles(table) }))
    await replace(folder, name, (scratch) => folder.append(scratch, bytes));
  await writeText(folder, "observables.csv", toCsv(measured.map(({ model, model_error, ...point }) => point)));
}

async function writeCalibration(folder: Folder, calibration: Calibration, scans: Training[]): Promise<void> {
  const { samples, changes, ...summary } = calibration;
  const { parameters } = calibration;
  await writeText(
    folder,
    POSTERIOR,
    toCsv(samples.map((x) => Object.fromEntries(parameters.map(({ key }, k) => [key, x[k]])))),
  );
  for (const [n, scan] of scans.entries()) {
    const suffix = n === 0 ? "" : `-${n + 1}`;
    await writeForOthers(folder.child(`design${suffix}`), scan, parameters);
    if (!scan.config) continue;
    const table = structuredClone(scan.config);
    for (const { key, best } of parameters)
      if (scan.keys.includes(key)) setParameter(table, key, isWhole(key) ? Math.round(best) : best);
    await writeText(folder, `best${suffix}.toml`, toToml(table));
  }
  await writeText(folder, "report.html", calibrationReport(calibration, scans[0].config?.medium));
  await writeVersioned(folder, SUMMARY, summary);
}

export async function calibrateCommand(paths: string[], flags: CalibrateFlags): Promise<void> {
  if (paths.length % 2 !== 0)
    throw new InputError("each scan needs its data after it: calibrate SCAN DATA [SCAN DATA]...");
  const modelError = toNumber(flags.modelError ?? "0");
  if (!(modelError >= 0 && modelError <= 1))
    throw new InputError(`--model-error ${flags.modelError}: expected a share from 0 to 1, such as 0.05`);
  const maxPt = flags.maxPt === undefined ? undefined : toNumber(flags.maxPt);
  if (maxPt !== undefined && !(maxPt > 0)) throw new InputError(`--max-pt ${flags.maxPt}: expected a p_T in GeV`);
  const seed = wholeNumber("--seed", flags.seed, 0, 2 ** 32) ?? 0;
  const folder = host().folder(flags.out);
  if (folder.has(SCAN) || folder.has(MANIFEST) || (folder.has(SUMMARY) && !folder.has(POSTERIOR)))
    throw new InputError(`${folder.location} holds a run, an ensemble or a scan; choose another --out`);
  if (folder.has(SUMMARY) && !flags.force)
    throw new InputError(`${folder.location} already holds results; use --force to replace them`);

  const remarks = noRemarks();
  const ranges = flags.ranges === undefined ? undefined : await readRanges(flags.ranges, remarks);
  const choice = {
    keys: ranges?.map(({ key }) => key),
    observables: flags.observables?.split(",").map((name) => name.trim()),
    maxPt,
  };
  const scans: Training[] = [];
  for (let n = 0; n < paths.length; n += 2)
    scans.push(await readTraining(paths[n], dataFile(paths[n + 1]), choice, remarks));
  if (flags.config !== undefined) {
    if (scans[0].config) throw new InputError(`--config is for a table; ${paths[0]} has its own configuration`);
    scans[0].config = await loadConfig(flags.config, []);
  }
  const absent = choice.observables?.find(
    (name) => !scans.some(({ measured }) => measured.some(({ observable }) => observable.startsWith(name))),
  );
  if (absent) throw new InputError(`--observables names ${absent}, which the scans and their data do not share`);
  const [{ keys, measured }] = scans;
  const test =
    flags.test === undefined
      ? undefined
      : await readTraining(flags.test, dataFile(paths[1]), { ...choice, keys, measured }, remarks);
  if (test && String(test.keys) !== String(keys))
    throw new InputError(`${flags.test}: needs the parameters ${keys.join(", ")}`);
  for (const scan of scans)
    say(
      `read: ${scan.path}: ${scan.parameters.length} points of ${scan.keys.length} parameters, for ${scan.measured.length} measurements`,
    );

  const { parameters, emulator, closure, warnings } = await inFolder(folder, async () => {
    const calibration = await calibrate(scans, { ...terminalControls, ranges, modelError, seed, test }, remarks);
    await writeCalibration(folder, calibration, scans);
    return calibration;
  });
  warnings.forEach(warn);
  const rows = parameters.map(({ key, median, interval_90 }) => [
    key,
    ...[median, ...interval_90].map((x) => rounded(x, 4)),
  ]);
  console.log(markdownTable([["parameter", "median", "5%", "95%"], ...rows]));
  say(
    `emulator: a median R^2 of ${emulator.r2.toFixed(3)}, and ${(100 * emulator.coverage).toFixed(0)}% within its 90% intervals`,
  );
  if (closure.trials > 0)
    say(
      `closure: over ${closure.trials} trials, ${(100 * closure.coverage).toFixed(0)}% of the 90% intervals hold the truth`,
    );
  say(`results: ${folder.location} (open report.html)`);
}
