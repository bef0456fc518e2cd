// A folder of results in the browser's private file system.

import { formatBytes, InputError } from "../../errors.js";
import { BusyError, type Folder, type Hdf5Library } from "../../platform/store.js";
import { withHdf5File } from "./hdf5-files.js";
import { isFull, OperationQueue, PrivateFile, PrivateFolder } from "./private-files.js";
import { partsOfPath, privateHandle } from "./private-paths.js";

/** The tree that this worker has to itself. */
interface Mount {
  path: string[];
  root: PrivateFolder;
  /** By location, when the present writer of a folder is done. */
  writers: Map<string, Promise<unknown>>;
}

class PrivateStore implements Folder {
  readonly location: string;

  /** `parts` lead from the root of the mount to this folder. */
  constructor(
    private readonly mount: Mount,
    private readonly parts: string[],
  ) {
    this.location = [...mount.path, ...parts].join("/");
  }

  private find(name = "."): PrivateFile | PrivateFolder | undefined {
    let found: PrivateFile | PrivateFolder | undefined = this.mount.root;
    for (const part of [...this.parts, ...partsOfPath(name)])
      found = found instanceof PrivateFolder ? found.entries.get(part) : undefined;
    return found;
  }

  private get folder(): PrivateFolder {
    let folder = this.mount.root;
    for (const part of this.parts) {
      const next = folder.entries.get(part) ?? folder.addFolder(part);
      if (next instanceof PrivateFile)
        throw new InputError(`cannot make the folder ${this.location}: a file is in the way`);
      folder = next;
    }
    return folder;
  }

  private file(name: string): PrivateFile {
    const { folder } = this;
    const file = folder.entries.get(name) ?? new PrivateFile(folder, name);
    if (!(file instanceof PrivateFile)) throw new InputError(`${this.path(name)}: is a folder`);
    folder.entries.set(name, file);
    return file;
  }

  create(): void {
    void this.folder;
  }

  path(name: string): string {
    return `${this.location}/${name}`;
  }

  child(name: string): PrivateStore {
    return new PrivateStore(this.mount, [...this.parts, ...partsOfPath(name)]);
  }

  /** A folder is stored only once it has had a file, so there is seldom one to remove. */
  removeIfEmpty(): void {}

  async exclusively<T>(work: () => Promise<T>, attempts = 4): Promise<T> {
    const { writers, root } = this.mount;
    for (let refusals = 0; writers.has(this.location); refusals++) {
      if (refusals >= attempts) throw new BusyError(`${this.location} is in use`);
      await writers.get(this.location);
    }
    const working = work().finally(() => writers.delete(this.location));
    writers.set(
      this.location,
      working.catch(() => {}),
    );
    return working.finally(() => root.queue.done());
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  names(): string[] {
    const found = this.find();
    return found instanceof PrivateFolder ? [...found.entries.keys()] : [];
  }

  size(name: string): number {
    return this.has(name) ? this.file(name).size : 0;
  }

  read(name: string, offset?: number, length?: number): Uint8Array<ArrayBuffer> {
    if (!this.has(name)) throw new InputError(`${this.path(name)}: no such file`);
    return this.file(name).read(offset, length);
  }

  append(name: string, bytes: Uint8Array): void {
    const file = this.file(name);
    file.write(file.size, bytes);
  }

  truncate(name: string, size: number): void {
    this.file(name).truncate(size);
  }

  flush(name: string): void {
    this.file(name).flush();
  }

  rename(from: string, to: string): Promise<void> {
    const { entries, queue } = this.folder;
    const file = this.file(from);
    file.rename(to, this.has(to) ? this.file(to) : undefined);
    entries.delete(from);
    entries.set(to, file);
    return queue.done();
  }

  remove(name: string): void {
    if (!this.has(name)) return;
    this.file(name).remove();
    this.folder.entries.delete(name);
  }

  async withPath(library: Hdf5Library, name: string, write: (path: string) => Promise<void>): Promise<void> {
    const file = this.file(name);
    file.truncate(0);
    await this.folder.queue.done();
    await withHdf5File(library, file, write);
  }

  /** A browser understates its quota, to hide the size of the disk. So this tries: the file is never filled. */
  async requireRoom(bytes: number): Promise<void> {
    const name = "room.tmp";
    const file = this.file(name);
    file.truncate(0);
    await this.folder.queue.done();
    try {
      file.truncate(bytes);
    } catch (error) {
      if (!isFull((error as Error).cause)) throw error;
      throw new InputError(
        `the snapshots and checkpoints need ${formatBytes(bytes)}, which this browser's storage does not have; take fewer output.snapshots or a smaller grid`,
      );
    } finally {
      this.remove(name);
    }
  }
}

let mounted: Mount | undefined;

export function privateStore(path: string): Folder {
  const parts = partsOfPath(path);
  if (!mounted?.path.every((part, n) => part === parts[n]))
    throw new InputError(`${path}: a browser writes a folder only through runEvent, resumeEvent and runEnsemble`);
  return new PrivateStore(mounted, parts.slice(mounted.path.length));
}

/** In ms: how long another tab, or the page before a reload, may take to let go of a folder. */
const PATIENCE = 5000;

/** Runs `work` with the folder at `path`, and all below it, to itself. */
export async function withPrivateFolder<T>(path: string, work: (folder: Folder) => Promise<T>): Promise<T> {
  const parts = partsOfPath(path);
  const signal = AbortSignal.timeout(PATIENCE);
  const use = async (): Promise<T> => {
    const root = new PrivateFolder(new OperationQueue(), () => privateHandle(path));
    await root.load();
    mounted = { path: parts, root, writers: new Map() };
    try {
      return await work(privateStore(path));
    } finally {
      mounted = undefined;
      await root.queue.done().finally(() => root.close());
    }
  };
  try {
    return await navigator.locks.request(`ahydro ${parts.join("/")}`, { signal }, use);
  } catch (error) {
    throw signal.aborted && error === signal.reason
      ? new BusyError(`${path} is in use: another tab or call is writing to it`)
      : error;
  }
}
