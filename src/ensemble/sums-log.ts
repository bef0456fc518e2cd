// The events of keep = "sums". Each process appends to files of its own, so none needs a lock, and a kill can only tear
// the last entry, which then counts as not there.
//
// sums/T/NAME.bin has events from 1000 T to 1000 T + 999. An entry is four uint32: the format's version, the bytes of
// its JSON, the number of its float64, and the checksum of both. The JSON is an `Entry`, padded to 8 bytes.

import type { EventSums } from "../analysis/observable.js";
import { concatenate } from "../formats/files/bytes.js";
import { type Folder, replace } from "../platform/store.js";
import { EMPTY, mix } from "../storage/journal.js";
import { checkVersion, FORMAT_VERSION } from "../storage/versioned.js";
import { type EventFacts, type EventRecord, factsOf } from "./event-record.js";

const EVENTS_IN_FOLDER = 1000;
const HEADER_BYTES = 16;

type Columns = [name: string, length: number][];

interface Entry {
  event: number;
  facts: EventFacts;
  /** Of the float64, unless they are those of the entry before. */
  columns?: Columns;
}

interface Stored extends Required<Entry> {
  values: Float64Array;
}

const checksumOf = (bytes: Uint8Array): number =>
  mix(EMPTY.checksum, new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)) >>> 0;

function encoded(entry: Entry, values: Float64Array): Uint8Array {
  const json = new TextEncoder().encode(JSON.stringify(entry, (_, x) => (x === Number.POSITIVE_INFINITY ? "inf" : x)));
  const padded = 8 * Math.ceil(json.length / 8);
  const bytes = new Uint8Array(HEADER_BYTES + padded + values.byteLength).fill(32, HEADER_BYTES, HEADER_BYTES + padded);
  bytes.set(json, HEADER_BYTES);
  new Float64Array(bytes.buffer, HEADER_BYTES + padded).set(values);
  new Uint32Array(bytes.buffer).set([FORMAT_VERSION, padded, values.length, checksumOf(bytes.subarray(HEADER_BYTES))]);
  return bytes;
}

/** How far a file has been read. */
interface Cursor {
  offset: number;
  columns: Columns;
  /** The checksums before this offset have been found good. */
  checked?: number;
}

/** The whole entries from the cursor on, which it moves past them. */
function readEntries(folder: Folder, name: string, cursor: Cursor): Stored[] {
  const bytes = folder.read(name, cursor.offset);
  const path = folder.path(name);
  const decoder = new TextDecoder();
  const found: Stored[] = [];
  for (let at = 0; at + HEADER_BYTES <= bytes.length; ) {
    const [version, jsonBytes, count, checksum] = new Uint32Array(bytes.buffer, at, 4);
    const start = at + HEADER_BYTES;
    const end = start + jsonBytes + 8 * count;
    if (jsonBytes % 8 !== 0 || end > bytes.length) break;
    if (cursor.offset >= (cursor.checked ?? 0) && checksumOf(bytes.subarray(start, end)) !== checksum) break;
    checkVersion(path, version);
    const {
      event,
      facts,
      columns = cursor.columns,
    }: Entry = JSON.parse(decoder.decode(bytes.subarray(start, start + jsonBytes)));
    found.push({ event, facts, columns, values: new Float64Array(bytes.buffer, start + jsonBytes, count) });
    cursor.columns = columns;
    cursor.offset += end - at;
    at = end;
  }
  return found;
}

/** For each list of columns, views of one array. Making them anew for each event would take most of a merge's time. */
const views = new WeakMap<Columns, { values: Float64Array; sums: EventSums }>();

function sumsOf({ columns, values }: Stored): EventSums {
  let own = views.get(columns);
  if (!own) {
    own = { values: new Float64Array(values.length), sums: Object.create(null) };
    let at = 0;
    for (const [name, length] of columns) {
      own.sums[name] = own.values.subarray(at, at + length);
      at += length;
    }
    views.set(columns, own);
  }
  own.values.set(values);
  return own.sums;
}

const filesIn = (folder: Folder): string[] =>
  folder
    .names()
    .filter((name) => name.endsWith(".bin"))
    .sort();

/** What is known of one of the folders. */
interface Thousand {
  folder: Folder;
  cursors: Map<string, Cursor>;
  statuses: Map<number, EventFacts["status"]>;
  /** This process's own file, and the columns that it last wrote there. */
  own?: { name: string; columns: string };
}

export class SumsLog {
  private readonly thousands = new Map<number, Thousand>();

  /** By file, for a merge, which reads each twice. */
  private readonly checked = new Map<string, number>();

  constructor(private readonly root: Folder) {}

  private thousandOf(event: number): Thousand {
    const index = Math.floor(event / EVENTS_IN_FOLDER);
    let found = this.thousands.get(index);
    if (!found) {
      found = { folder: this.root.child(String(index)), cursors: new Map(), statuses: new Map() };
      this.thousands.set(index, found);
      this.catchUp(found);
    }
    return found;
  }

  private catchUp({ folder, cursors, statuses, own }: Thousand): void {
    for (const name of filesIn(folder)) {
      const cursor = cursors.get(name) ?? { offset: 0, columns: [] };
      cursors.set(name, cursor);
      if (name === own?.name || folder.size(name) <= cursor.offset) continue;
      for (const { event, facts } of readEntries(folder, name, cursor)) statuses.set(event, facts.status);
    }
  }

  /** Undefined for an event that is not there. With `afresh` it sees what other processes have added since it last looked. */
  statusOf(event: number, { afresh = false } = {}): EventFacts["status"] | undefined {
    const thousand = this.thousandOf(event);
    if (afresh) this.catchUp(thousand);
    return thousand.statuses.get(event);
  }

  get isEmpty(): boolean {
    return this.folders().every((folder) => filesIn(folder).length === 0);
  }

  private folders(): Folder[] {
    return this.root.names().map((name) => this.root.child(name));
  }

  /** Finds events, quickly if they ascend. A record's `sums` hold only until the next is asked for. */
  reader(): (event: number) => EventRecord | undefined {
    let index = -1;
    let entries = new Map<number, Stored>();
    return (event) => {
      if (Math.floor(event / EVENTS_IN_FOLDER) !== index) {
        index = Math.floor(event / EVENTS_IN_FOLDER);
        const folder = this.root.child(String(index));
        const all = filesIn(folder).flatMap((name) => {
          const cursor = { offset: 0, columns: [], checked: this.checked.get(name) };
          const found = readEntries(folder, name, cursor);
          this.checked.set(name, cursor.offset);
          return found;
        });
        entries = new Map(all.map((entry) => [entry.event, entry]));
      }
      const entry = entries.get(event);
      return entry && { facts: entry.facts, sums: sumsOf(entry) };
    };
  }

  add(event: number, { facts, sums }: EventRecord): void {
    const thousand = this.thousandOf(event);
    const present = Object.entries(sums).filter(
      (column): column is [string, ArrayLike<number>] => column[1] !== undefined,
    );
    const columns: Columns = present.map(([name, values]) => [name, values.length]);
    const values = new Float64Array(columns.reduce((total, [, length]) => total + length, 0));
    let at = 0;
    for (const [, column] of present) {
      values.set(column, at);
      at += column.length;
    }
    if (!thousand.own) thousand.folder.create();
    const { name = `${crypto.randomUUID()}.bin`, columns: before } = thousand.own ?? {};
    const now = String(columns);
    // Nothing may follow an entry that a full disk has torn.
    thousand.own = undefined;
    thousand.folder.append(
      name,
      encoded({ event, facts: factsOf(facts), columns: now === before ? undefined : columns }, values),
    );
    thousand.own = { name, columns: now };
    thousand.statuses.set(event, facts.status);
  }

  /** Without `events`, all of them. */
  async remove(events?: number[]): Promise<void> {
    const unwanted = new Set(events);
    for (const folder of this.folders())
      for (const name of filesIn(folder)) {
        const entries = events ? readEntries(folder, name, { offset: 0, columns: [] }) : [];
        const kept = entries.filter(({ event }) => !unwanted.has(event));
        if (events && kept.length === entries.length) continue;
        if (kept.length === 0) folder.remove(name);
        else
          await replace(folder, name, (scratch) =>
            folder.append(scratch, concatenate(kept.map(({ values, ...entry }) => encoded(entry, values)))),
          );
      }
    this.thousands.clear();
    this.checked.clear();
  }
}
