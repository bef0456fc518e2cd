import { RunError } from "../errors.js";
import { markdownTable } from "../formats/tables/markdown.js";
import { IDENTIFIED_NAMES } from "../hadrons/counting/families.js";
import { rounded } from "../math/numerics.js";
import { describeAccount } from "../observables/account.js";
import { REQUEST } from "../output/files.js";
import { host } from "../platform/host.js";
import type { Summary } from "../report/summary.js";
import { requireFinished, resumeFolder, runInFolder } from "../run/run-folder.js";
import { loadConfig } from "./load-config.js";
import { Interrupted, terminalControls } from "./signals.js";
import { say } from "./terminal.js";

export interface RunFlags {
  out: string;
  set: string[];
  adapter?: string;
  memory?: number;
  force?: boolean;
}

export function printHadrons({ hadrons }: Pick<Summary, "hadrons">): void {
  if (!hadrons) return;
  const short = (key: string): number => rounded(hadrons[key], 3);
  say(
    `hadrons: ${hadrons.count} in ${hadrons.samples} samples, with ${hadrons.energy_ratio.toFixed(3)} of the surface's energy; ${hadrons.negative_flux_fraction.toFixed(3)} is from dropping the negative flux`,
  );
  say(
    `dNch/deta ${short("dNch_deta")}, dET/deta ${short("dET_deta")} GeV; charged ${[2, 3, 4].map((n) => `v${n} ${hadrons[`v${n}{2}`].toFixed(4)}`).join(", ")}`,
  );
  say(
    markdownTable([
      ["species", "dN/dy", "<pT> (GeV)"],
      ...IDENTIFIED_NAMES.map((name) => [name, short(`dN_dy_${name}`), short(`mean_pT_${name}`)]),
    ]),
  );
}

function printResults(summary: Summary): void {
  const { limited_cells, limited_hot_cells, added_energy_fraction } = summary.safeguards;
  say(
    `finished at ${summary.final_time.toFixed(2)} fm after ${summary.steps} steps, with ${summary.surface.elements} surface elements`,
  );
  say(
    `safeguards: ${limited_cells} cell-steps limited, ${limited_hot_cells} of them hot; the floor changed ${added_energy_fraction.toExponential(1)} of the energy`,
  );
  for (const [name, s] of Object.entries(summary.spectra ?? {})) {
    const [yields, pt, v2, v3] = [s.dn_dy, s.mean_pt, s.v2, s.v3].map((x) => Number(x).toPrecision(3));
    say(`${name}: dN/dy ${yields}, <pT> ${pt} GeV, v2 ${v2}, v3 ${v3} (thermal, one charge, no decays)`);
  }
  for (const line of summary.account ? describeAccount(summary.account) : []) say(line);
  printHadrons(summary);
}

async function conclude(out: string, running: Promise<Summary>): Promise<void> {
  const folder = host().folder(out);
  try {
    printResults(requireFinished(await running, out));
    say(`results: ${folder.location} (open report.html)`);
  } catch (error) {
    if ((error instanceof Interrupted || error instanceof RunError) && folder.has(REQUEST))
      error.message += `. To go on: ahydro resume ${folder.location}`;
    throw error;
  }
}

export async function runCommand(path: string, flags: RunFlags & { chromium?: boolean }): Promise<void> {
  const task = { config: await loadConfig(path, flags.set), source: path };
  const run = flags.chromium ? (await import("../hosts/node/headless-run.js")).runInChromium : runInFolder;
  await conclude(flags.out, run(task, { ...flags, ...terminalControls }));
}

export const resumeCommand = (out: string, flags: { adapter?: string }): Promise<void> =>
  conclude(out, resumeFolder({ out, ...flags, ...terminalControls }));
