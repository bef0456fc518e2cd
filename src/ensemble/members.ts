// Which events an ensemble has, and the configuration of each.

import { type Centrality, classesFrom, DEFAULT_EDGES } from "../config/ensemble.js";
import type { Config } from "../config/schema.js";
import { InputError } from "../errors.js";
import { eventFiles } from "../formats/initial-states/events.js";
import { trentoEvents } from "../formats/initial-states/trento.js";
import { range } from "../math/numerics.js";
import type { Task } from "../run/controls.js";
import { GREATEST_EVENTS } from "./ranges.js";

/** The classes that results are summed in. With `initial.centrality`, only that range is covered. */
export function classesOf({ initial, ensemble }: Config): Centrality[] {
  const given = ensemble?.centrality ?? initial.centrality ?? DEFAULT_EDGES;
  if (!initial.centrality) return classesFrom(given);
  const [low, high] = initial.centrality;
  const hasGaps = typeof given[0] !== "number";
  if (!hasGaps) return classesFrom([low, ...given.flat().filter((edge) => edge > low && edge < high), high]);
  return classesFrom(given)
    .map((own): Centrality => [Math.max(own[0], low), Math.min(own[1], high)])
    .filter(([from, to]) => from < to);
}

/** Event n is in class n modulo their number, so that raising `events_per_class` only adds events. */
export function memberConfig(config: Config, event: number): Config {
  const own = { ...config, ensemble: undefined };
  if (!config.ensemble?.events_per_class) return { ...own, initial: { ...config.initial, event } };
  const classes = classesOf(config);
  return {
    ...own,
    initial: {
      ...config.initial,
      event: Math.floor(event / classes.length),
      centrality: classes[event % classes.length],
    },
  };
}

/** Whether the events come with their percentile in the centrality sample. */
export const isPickedByCentrality = ({ initial, ensemble }: Config): boolean =>
  Boolean(initial.centrality ?? ensemble?.events_per_class);

/** The events that the configuration stands for; undefined where only the caller can say. */
export async function membersOf({ config, source }: Task, warnings: string[]): Promise<number[] | undefined> {
  const { initial, ensemble } = config;
  if (initial.type === "glauber") {
    const classes = classesOf(config).length;
    if (classes === 0)
      throw new InputError(`${source}: no class of ensemble.centrality lies within initial.centrality`);
    const count = (ensemble?.events_per_class ?? 0) * classes;
    if (count > GREATEST_EVENTS)
      throw new InputError(
        `${source}: ensemble.events_per_class = ${ensemble?.events_per_class} in ${classes} classes makes ${count} events; the limit is ${GREATEST_EVENTS}`,
      );
    if (count > 0) return range(count);
    return ensemble?.events === undefined ? undefined : range(ensemble.events);
  }
  if ((initial.type !== "trento" && initial.type !== "ipglasma") || initial.file === undefined)
    throw new InputError(
      `${source}: an ensemble needs initial.type = "glauber", or "trento" or "ipglasma" with initial.file`,
    );
  const preference = { start: config.time.start, quantity: initial.quantity };
  const all =
    initial.type === "trento"
      ? await trentoEvents(initial.file, preference, warnings)
      : [...(eventFiles(initial.file, preference, warnings)?.keys() ?? [0])];
  if (all.length < (ensemble?.events ?? 1))
    throw new InputError(
      `${initial.file}: holds ${all.length} events; the ensemble needs ${ensemble?.events ?? "at least 1"}`,
    );

  return all.slice(0, ensemble?.events);
}
