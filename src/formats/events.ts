import { InputError } from "../errors.js";
import { host } from "../platform/host.js";

/** Events are known by the last number in their names where those are distinct, else by their place in natural order. */
export function numbered(names: string[]): Map<number, string> {
  const sorted = names.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }));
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
  if (chosen === undefined) {
    throw new InputError(
      `${path}: has no initial.event = ${event}; its ${numbers.length} event(s) run from ${numbers[0]} to ${numbers.at(-1)}`,
    );
  }
  return chosen;
}

/** The files of a folder by event number; undefined if `path` is a file. Hidden files and notes are passed over. */
export function eventFiles(path: string): Map<number, string> | undefined {
  const { files } = host();
  const entries = files.inspect(path);
  if (typeof entries === "number") return undefined;
  const names = entries.filter((name) => !/^\.|^readme|~$|\.(toml|md|log|json|sh|py|conf|cfg)$/i.test(name));
  const withNumbers = names.filter((name) => /\d/.test(name));
  return numbered((withNumbers.length > 0 ? withNumbers : names).map((name) => files.resolve(path, name)));
}
