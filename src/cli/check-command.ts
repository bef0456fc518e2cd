import { checkSettings } from "../config/checks.js";
import { memberConfig, membersOf } from "../ensemble/members.js";
import { listEvents } from "../ensemble/ranges.js";
import { inspect } from "../run/inspect.js";
import { loadConfig } from "./load-config.js";
import { warn } from "./terminal.js";

export async function checkCommand(path: string, flags: { set: string[] }): Promise<void> {
  const task = { config: await loadConfig(path, flags.set), source: path };
  const { ensemble, initial } = task.config;
  const warnings: string[] = [];
  checkSettings(task.config, path);
  const members =
    ensemble || initial.type === "trento" || initial.type === "ipglasma" ? await membersOf(task, warnings) : undefined;
  const shown =
    ensemble && members && initial.event === undefined ? memberConfig(task.config, members[0]) : task.config;
  const found = await inspect({ config: shown, source: path });
  const count =
    members && (ensemble || members.length > 1)
      ? [
          `ensemble: ${members.length} events, ${listEvents(members)}; what follows is of event ${initial.event ?? members[0]}`,
        ]
      : [];
  console.log([...count, ...found.lines].join("\n"));
  for (const warning of new Set([...warnings, ...found.warnings])) warn(warning);
}
