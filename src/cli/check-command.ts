import { checkSelections, checkSettings } from "../config/checks.js";
import { memberConfig, membersOf } from "../ensemble/members.js";
import { listEvents } from "../ensemble/ranges.js";
import { InputError } from "../errors.js";
import { DEFAULT_TRIALS } from "../initial/glauber/collider.js";
import type { Task } from "../run/controls.js";
import { inspect } from "../run/inspect.js";
import { loadConfig } from "./load-config.js";
import { warn } from "./terminal.js";

/** A check shows a typical event of its class, for which a small centrality sample serves. */
const QUICK_TRIALS = 1000;

/** The events of its ensemble. `run` makes no use of [ensemble], so a conflict with that section is only a warning. */
async function ensembleOf(task: Task, warnings: string[]): Promise<number[] | undefined> {
  const { config, source } = task;
  checkSettings({ ...config, ensemble: undefined }, source);
  if (!config.ensemble && config.initial.type !== "trento" && config.initial.type !== "ipglasma") return undefined;
  try {
    checkSettings(config, source);
    return await membersOf(task, warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`\`ahydro run\` takes this, but \`ahydro ensemble\` would not: ${error.message}`);
    return undefined;
  }
}

export async function checkCommand(path: string, flags: { set: string[] }): Promise<void> {
  const task = { config: await loadConfig(path, flags.set), source: path };
  const { ensemble, initial } = task.config;
  checkSelections(task.config, path);
  const warnings: string[] = [];
  const members = await ensembleOf(task, warnings);
  const shown =
    ensemble && members && initial.event === undefined ? memberConfig(task.config, members[0]) : task.config;
  const trials = shown.initial.centrality_sample ?? DEFAULT_TRIALS;
  const [low, high] = shown.initial.centrality ?? [0, 100];
  const enough = Math.ceil(Math.max(QUICK_TRIALS, (2 * QUICK_TRIALS) / (high - low)));
  const quick = shown.initial.centrality !== undefined && trials > enough;
  const found = await inspect({
    config: quick ? { ...shown, initial: { ...shown.initial, centrality_sample: enough } } : shown,
    source: path,
  });
  if (quick)
    found.lines.push(
      `centrality: this event is from a sample of ${enough} collisions; a run takes another, from its ${trials}`,
    );
  const count =
    members && (ensemble || members.length > 1)
      ? [
          `ensemble: ${members.length} events, ${listEvents(members)}; what follows is of event ${initial.event ?? members[0]}`,
        ]
      : [];
  console.log([...count, ...found.lines].join("\n"));
  for (const warning of new Set([...warnings, ...found.warnings])) warn(warning);
}
