// Paths in the browser's private file system. A page can use these too.

import { InputError, messageOf, RunError } from "../../errors.js";

export function partsOfPath(path: string): string[] {
  const parts = path.split(/[\\/]/).filter((part) => part !== "" && part !== ".");
  if (parts.includes("..")) throw new InputError(`${path}: a path in the browser's storage cannot have ".."`);
  return parts;
}

/** The folder is made if it does not exist. */
export async function privateHandle(path: string): Promise<FileSystemDirectoryHandle> {
  const parts = partsOfPath(path);
  try {
    let folder = await navigator.storage.getDirectory();
    for (const part of parts) folder = await folder.getDirectoryHandle(part, { create: true });
    return folder;
  } catch (error) {
    throw new RunError(`this browser gives the page no storage for ${path}: ${messageOf(error)}`);
  }
}

type Entry = FileSystemFileHandle | FileSystemDirectoryHandle;

export const entriesOf = (folder: FileSystemDirectoryHandle): AsyncIterable<Entry> =>
  (folder as unknown as { values(): AsyncIterable<Entry> }).values();

/** The files of a folder, by name. They stay on the disk until they are read. */
export async function storedFiles(path: string): Promise<File[]> {
  const files: File[] = [];
  for await (const entry of entriesOf(await privateHandle(path)))
    if (entry.kind === "file") files.push(await entry.getFile());
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function emptyFolder(path: string): Promise<void> {
  const folder = await privateHandle(path);
  const names: string[] = [];
  for await (const { name } of entriesOf(folder)) names.push(name);
  for (const name of names) await folder.removeEntry(name, { recursive: true });
}
