import { parseToml } from "../config/parse.js";
import { checkFileSize, readHead } from "../formats/files/bytes.js";
import { Hdf5Input } from "../formats/files/hdf5-input.js";
import { encodingOf, readText } from "../formats/tables/text.js";
import { baseName, givenFiles } from "../hosts/browser/browser-host.js";
import type { Settings } from "./edits.js";

async function kindOf(name: string): Promise<"fields" | "trento" | "ipglasma"> {
  const file = await Hdf5Input.open(name);
  if (!file) {
    const head = await readHead(name);
    return /xmax\s*=/.test(new TextDecoder(encodingOf(head)).decode(head)) ? "ipglasma" : "trento";
  }
  const events = file.names("/").some((entry) => entry.startsWith("event"));
  file.close();
  return events ? "trento" : "fields";
}

/** Takes in dropped files and returns the settings that use them. A data file that no setting names becomes the initial state. */
export async function withDropped(current: Settings, files: File[]): Promise<Settings> {
  for (const file of files) {
    checkFileSize(file.name, file.size);
    givenFiles.set(file.name, new Uint8Array(await file.arrayBuffer()));
  }
  const names = files.map((file) => file.name);
  const config = names.find((name) => /\.toml(\.gz)?$/i.test(name));
  const settings = config ? (parseToml(await readText(config), config) as Settings) : current;
  const named = [
    settings.initial?.file,
    settings.medium?.file,
    settings.source?.file,
    settings.hadrons?.table,
    settings.initial?.projectile_file,
    settings.initial?.target_file,
  ].map((path) => baseName(String(path)));
  const data = names.find((name) => name !== config && !named.includes(name));
  if (!data || names.includes(named[0])) return settings;

  const type = await kindOf(data);
  if (settings.initial?.type === type) return { ...settings, initial: { ...settings.initial, file: data } };
  const { grid, time, output: _, ...kept } = settings;
  if (type === "trento")
    return { ...kept, time: { start: 0.5 }, initial: { type, file: data, quantity: "energy", normalization: 15 } };
  // A fields file that is not a snapshot has no grid of its own.
  return { ...kept, ...(type === "fields" && config ? { grid, time } : {}), initial: { type, file: data } };
}
