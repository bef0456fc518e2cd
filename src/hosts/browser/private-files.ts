// The browser's private file system, behind calls that do not wait. Only a worker can do this.
//
// An open file is read and written at once, but opening, moving and removing take a while. So the tree is kept in
// memory, and those operations follow it in one queue, in their order. Bytes wait with their file until it is open.

import { messageOf, RunError } from "../../errors.js";
import { entriesOf } from "./private-paths.js";

/** What TypeScript declares only for workers. */
interface SyncHandle {
  read(into: ArrayBufferView, options: { at: number }): number;
  write(bytes: ArrayBufferView, options: { at: number }): number;
  truncate(size: number): void;
  flush(): void;
  close(): void;
}
type FileEntry = FileSystemFileHandle & {
  createSyncAccessHandle(): Promise<SyncHandle>;
  move(name: string): Promise<void>;
};
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export const readBlob = (blob: Blob): Uint8Array<ArrayBuffer> =>
  new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));

export const isFull = (error: unknown): boolean => (error as Error).name === "QuotaExceededError";

const writeError = (name: string, error: unknown): RunError =>
  new RunError(`cannot write ${name}: ${isFull(error) ? "the browser's storage is full" : messageOf(error)}`, {
    cause: error,
  });

/** After a failure nothing more is done, so that what is stored stays as it was at one moment. */
export class OperationQueue {
  private last: Promise<void> = Promise.resolve();
  private failure?: RunError;

  add(name: string, operation: () => Promise<void>): void {
    if (this.failure) throw this.failure;
    this.last = this.last
      .then(() => (this.failure ? undefined : operation()))
      .catch((error) => {
        this.failure = writeError(name, error);
      });
  }

  async done(): Promise<void> {
    await this.last;
    if (this.failure) throw this.failure;
  }
}

/** The worker of a page that was just reloaded may hold its files a moment longer. */
async function openHandle(entry: FileEntry): Promise<SyncHandle> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await entry.createSyncAccessHandle();
    } catch (error) {
      if (attempt === 50 || (error as Error).name !== "NoModificationAllowedError") throw error;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }
}

/** A file of at most this many bytes can still be read while it is being moved. */
const SMALL_FILE = 2 ** 22;

export class PrivateFile {
  size: number;
  private handle?: SyncHandle;
  private entry?: FileEntry;
  private readonly unwritten = new Set<{ at: number; bytes: Uint8Array }>();
  private waiting = 0;

  /** `closed` is how it is read while it is not open. */
  constructor(
    private readonly folder: PrivateFolder,
    private name: string,
    private closed?: Blob,
  ) {
    this.size = closed?.size ?? 0;
  }

  private enqueue(operation: () => Promise<void>): void {
    this.folder.queue.add(this.name, async () => {
      await operation();
      this.waiting--;
    });
    this.waiting++;
  }

  /** At once if the file is open, and else as soon as it is. */
  private change(work: (handle: SyncHandle) => void): void {
    const { name } = this;
    if (!this.isReady) {
      this.enqueue(async () => {
        this.entry ??= (await (await this.folder.handle()).getFileHandle(name, { create: true })) as FileEntry;
        this.handle ??= await openHandle(this.entry);
        work(this.handle);
      });
      return;
    }
    try {
      work(this.handle as SyncHandle);
    } catch (error) {
      throw writeError(name, error);
    }
  }

  private get isReady(): boolean {
    return this.handle !== undefined && this.waiting === 0;
  }

  write(at: number, given: Uint8Array): void {
    const part = { at, bytes: this.isReady ? given : given.slice() };
    this.unwritten.add(part);
    this.change((handle) => {
      this.unwritten.delete(part);
      if (handle.write(part.bytes, { at }) !== part.bytes.length) throw new DOMException("", "QuotaExceededError");
    });
    this.size = Math.max(this.size, at + given.length);
  }

  truncate(size: number): void {
    this.change((handle) => handle.truncate(size));
    this.size = size;
  }

  flush(): void {
    this.change((handle) => handle.flush());
  }

  read(offset = 0, length = Number.POSITIVE_INFINITY): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(Math.max(Math.min(length, this.size - offset), 0));
    if (this.handle) this.handle.read(bytes, { at: offset });
    else if (this.closed) bytes.set(readBlob(this.closed.slice(offset, offset + bytes.length)));
    for (const { at, bytes: own } of this.unwritten) {
      const part = own.subarray(Math.max(offset - at, 0), Math.max(offset + bytes.length - at, 0));
      if (part.length > 0) bytes.set(part, Math.max(at - offset, 0));
    }
    return bytes;
  }

  close(): void {
    this.handle?.close();
    this.handle = undefined;
  }

  /** It takes the place of any file of that name in one move. */
  rename(name: string, replaced?: PrivateFile): void {
    this.flush();
    this.name = name;
    this.enqueue(async () => {
      const entry = this.entry as FileEntry;
      this.closed = this.size <= SMALL_FILE ? new Blob([this.read()]) : undefined;
      this.close();
      replaced?.close();
      await entry.move(name);
      this.closed = await entry.getFile();
    });
  }

  remove(): void {
    const { name } = this;
    this.enqueue(async () => {
      this.close();
      await (await this.folder.handle()).removeEntry(name);
    });
  }
}

export class PrivateFolder {
  readonly entries = new Map<string, PrivateFile | PrivateFolder>();
  private opened?: Promise<FileSystemDirectoryHandle>;

  /** It is made by `open` when a file first needs it. */
  constructor(
    readonly queue: OperationQueue,
    private readonly open: () => Promise<FileSystemDirectoryHandle>,
  ) {}

  handle(): Promise<FileSystemDirectoryHandle> {
    this.opened ??= this.open();
    return this.opened;
  }

  addFolder(name: string): PrivateFolder {
    const folder = new PrivateFolder(this.queue, async () =>
      (await this.handle()).getDirectoryHandle(name, { create: true }),
    );
    this.entries.set(name, folder);
    return folder;
  }

  /** Learns what is stored in it. */
  async load(): Promise<void> {
    for await (const entry of entriesOf(await this.handle())) {
      if (entry.kind === "directory") await this.addFolder(entry.name).load();
      else this.entries.set(entry.name, new PrivateFile(this, entry.name, await entry.getFile()));
    }
  }

  close(): void {
    for (const entry of this.entries.values()) entry.close();
  }
}
