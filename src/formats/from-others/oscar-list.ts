// The events of an OSCAR2013 particle list.

import { InputError } from "../../errors.js";
import { readHead } from "../files/bytes.js";
import { lineError, numbersOf, scanLines } from "../tables/text.js";

const COLUMNS = ["t", "x", "y", "z", "mass", "p0", "px", "py", "pz", "pdg"] as const;
export const LISTED_WIDTH = COLUMNS.length;

export interface ListedEvent {
  /** The COLUMNS of each particle in turn. */
  values: number[];
  impactParameter?: number;
}

export const isOscarList = async (path: string): Promise<boolean> =>
  /^\s*#!(OSCAR2013|ASCII)/.test(new TextDecoder().decode(await readHead(path)));

/** Of an event that is listed at several times, the last list is taken. */
export async function readOscarList(path: string): Promise<ListedEvent[]> {
  const events: ListedEvent[] = [];
  let columns: number[] | undefined;
  let width = 0;
  let open: { label?: string; promised?: number; event: ListedEvent } | undefined;
  const close = (line: { number: number }): void => {
    const found = (open?.event.values.length ?? 0) / LISTED_WIDTH;
    if (open?.promised !== undefined && found !== open.promised)
      throw lineError(
        path,
        line,
        `the event has ${found} particles, where its first line promises ${open.promised}; is the file cut off?`,
      );
    open = undefined;
  };
  let last = { number: 1 };
  await scanLines(path, (line) => {
    last = line;
    const [, content, names] = /^\s*#!(?:OSCAR2013|ASCII)\S*\s+(\S+)\s+(.*)/.exec(line.text) ?? [];
    const [, label, word, rest] = /^event\s+(\d+(?:\s+ensemble\s+\d+)?)\s*(\w*)(.*)/.exec(line.comment) ?? [];
    if (names) {
      if (content === "collisions" || content === "full_event_history")
        throw lineError(path, line, "is a history of collisions, and no list of particles");
      const given = names
        .trim()
        .split(/\s+/)
        .map((name) => ({ m: "mass", E: "p0" })[name] ?? name);
      const lacking = COLUMNS.filter((name) => !given.includes(name));
      if (lacking.length > 0) throw lineError(path, line, `has no column ${lacking.join(", ")}`);
      columns = COLUMNS.map((name) => given.indexOf(name));
      width = given.length;
    } else if (/^units\b.*mev/i.test(line.comment)) throw lineError(path, line, "momenta must be in GeV, not MeV");
    else if (word === "end") {
      const impact = /impact\s+(\S+)/.exec(rest)?.[1];
      if (open && impact) open.event.impactParameter = Number(impact);
      close(line);
    } else if (label) {
      if (open?.label === label) events.pop();
      close(line);
      open = { label, promised: /^\s*\d+\s*$/.test(rest) ? Number(rest) : undefined, event: { values: [] } };
      events.push(open.event);
    } else if (line.data && columns) {
      if (!open) events.push({ values: [] });
      open ??= { event: events[events.length - 1] };
      const numbers = numbersOf(line, path);
      if (numbers.length < width) throw lineError(path, line, `has ${numbers.length} values under ${width} names`);
      const own = columns.map((column) => numbers[column]);
      const [mass, energy, px, py, pz] = own.slice(4);
      if (!(mass >= 0 && mass < 100 && Math.abs(energy / Math.hypot(mass, px, py, pz) - 1) < 0.01))
        throw lineError(path, line, "its energy, momentum and mass do not belong together, or are not in GeV");
      open.event.values.push(...own);
    }
  });
  close(last);
  if (events.length === 0) throw new InputError(`${path}: holds no event`);
  return events;
}
