// Which files of a folder, or parts of a file, are its events.
import { InputError } from "../../errors.js";
import { host } from "../../platform/host.js";

/** Events are known by the last number in their names where those are distinct, else by their place in natural order. */
export function numbered(names: string[]): Map<number, string> {
  const sorted = names.toSorted(new Intl.Collator("en", { numeric: true }).compare);
  const labels = sorted.map((name) => Number(/(\d+)\D*$/.exec(name.replace(/\.(h5|hdf5)(\.gz)?$/, ""))?.[1]));
  const distinct = labels.every(Number.isSafeInteger) && new Set(labels).size === labels.length;
  return new Map(
    sorted.map((name, i): [number, string] => [distinct ? labels[i] : i, name]).sort((a, b) => a[0] - b[0]),
  );
}

export function pick<T>(events: Map<number, T>, event: number | undefined, path: string): T {
  const numbers = [...events.keys()];
  if (numbers.length === 0) throw new InputError(`${path}: holds no event`);
  const chosen =
    events.get(event ?? numbers[0]) ?? (event === 0 && numbers.length === 1 ? events.get(numbers[0]) : undefined);
  if (chosen === undefined)
    throw new InputError(
      `${path}: has no initial.event = ${event}; its ${numbers.length} event(s) run from ${numbers[0]} to ${numbers.at(-1)}`,
    );
  return chosen;
}

/** What decides between the files of one collision. */
export interface Preference {
  start?: number;
  quantity?: "energy" | "entropy";
}

/** A file that another program has named: which collision it is of, and how well it serves as that one's initial state. */
interface Known {
  collision: string;
  merit: number;
}

function recognise(name: string, { start, quantity }: Preference): Known | undefined {
  // IP-Glasma writes the state for hydrodynamics, and on request others at earlier times, and T^{mu nu}.
  const [, form, time, id] = /^(epsilon-u-Hydro|Tmunu)-(?:TauHydro|t([\d.e+-]+?))-(\d+)\.(?:dat|txt)$/.exec(name) ?? [];
  if (form) {
    const atStart = Math.abs(Number(time) - (start ?? Number.NaN)) < 1e-3;
    return { collision: id, merit: (atStart ? 2000 : Number(time ?? 1000)) + (form === "Tmunu" ? 0 : 1e-4) };
  }
  // KoMPoST writes its result twice, the second time with the Navier-Stokes stress.
  const [, tag, navierStokes] = /^(.*)\.music_init_\w*?(_pimunuNS)?\.txt$/.exec(name) ?? [];
  if (tag !== undefined) return { collision: tag, merit: navierStokes ? 0 : 1 };
  // superMC writes the entropy and the energy, each as a block and as columns.
  const [, density, event, layout] = /^(sd|ed)_event_(\d+)_(block|4col)\.dat$/.exec(name) ?? [];
  if (density)
    return {
      collision: event,
      merit: 2 * Number((density === "sd") === (quantity === "entropy")) + Number(layout === "block"),
    };
  return undefined;
}

const NOTES = /^\.|^readme|~$|\.(toml|md|log|json|sh|py|conf|cfg|ini|png|pdf|out|err)$/i;
const SIDE_FILES =
  /^(usedParameters|N(part|coll)List|NpartdNdy|NgluonEstimators|eccentricities|multiplicity|anisotropy)|\.(input|background)\.txt/;

/** One file for each collision, by name; and the files that are passed over. */
function collisionsIn(names: string[], preference: Preference): { events: Map<number, string>; unused: string[] } {
  const best = new Map<string, Known & { name: string }>();
  for (const name of names) {
    const known = recognise(name.replace(/\.gz$/, ""), preference);
    if (known && !(known.merit <= (best.get(known.collision)?.merit ?? -1)))
      best.set(known.collision, { ...known, name });
  }
  let events: Map<number, string>;
  if (best.size > 0) {
    events = new Map(
      [...numbered([...best.keys()])].map(([event, collision]) => [event, best.get(collision)?.name as string]),
    );
  } else {
    // A file beside its own gzip is one event.
    const all = new Set(names);
    const plain = names.filter(
      (name) => !SIDE_FILES.test(name) && !(name.endsWith(".gz") && all.has(name.slice(0, -3))),
    );
    const withNumbers = plain.filter((name) => /\d/.test(name));
    events = numbered(withNumbers.length > 0 ? withNumbers : plain);
  }
  const used = new Set(events.values());
  return { events, unused: names.filter((name) => !used.has(name)) };
}

/** The files of a folder by event number; undefined if `path` is a file. Hidden files and notes are passed over in silence. */
export function eventFiles(
  path: string,
  preference: Preference = {},
  warnings: string[] = [],
): Map<number, string> | undefined {
  const { files } = host();
  const entries = files.inspect(path);
  if (typeof entries === "number") return undefined;
  const { events, unused } = collisionsIn(entries.filter((name) => !NOTES.test(name)).sort(), preference);
  if (unused.length > 0) {
    const some = `${unused.slice(0, 4).join(", ")}${unused.length > 4 ? ", ..." : ""}`;
    warnings.push(
      `${path}: holds ${events.size} event(s), the first in ${[...events.values()][0]}; ${unused.length} other file(s) are not used: ${some}`,
    );
  }
  return new Map([...events].map(([event, name]) => [event, files.resolve(path, name)]));
}

/** The file of one event, and the event to take within it. An event may have a folder of its own. */
export function eventFile(
  path: string,
  event: number | undefined,
  preference: Preference,
  warnings: string[],
): { path: string; event?: number } {
  const folder = eventFiles(path, preference, warnings);
  if (!folder) return { path, event };
  const own = pick(folder, event, path);
  const inner = eventFiles(own, preference, warnings);
  if (inner && inner.size > 1)
    throw new InputError(`${own}: holds ${inner.size} events, where a folder within initial.file must hold one`);
  return { path: inner ? pick(inner, undefined, own) : own };
}
