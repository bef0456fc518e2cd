import {
  appendFileSync,
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  truncateSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { InputError, messageOf, RunError } from "../../errors.js";
import type { Folder } from "../../platform/store.js";
import { withLock } from "./lock.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full (no space left on device)",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file size limit is reached",
  EROFS: "the file system is read-only",
  EEXIST: "a file is in the way",
  ENOTDIR: "a file is in the way",
};

export const causeOf = (error: unknown): string =>
  CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);

function withFile<T>(path: string, flags: string, work: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** In a buffer of its own, so that it can be viewed as any type. */
export function readRange(path: string, offset = 0, length = Number.POSITIVE_INFINITY): Uint8Array<ArrayBuffer> {
  return withFile(path, "r", (descriptor) => {
    const bytes = new Uint8Array(Math.max(Math.min(length, fstatSync(descriptor).size - offset), 0));
    for (let done = 0, got = 1; done < bytes.length && got > 0; done += got)
      got = readSync(descriptor, bytes, done, bytes.length - done, offset + done);
    return bytes;
  });
}

export class DiskStore implements Folder {
  readonly location: string;

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  create(): void {
    try {
      mkdirSync(this.location, { recursive: true });
    } catch (error) {
      throw new InputError(`cannot make the folder ${this.location}: ${causeOf(error)}`);
    }
  }

  path(name: string): string {
    return join(this.location, name);
  }

  child(name: string): DiskStore {
    return new DiskStore(this.path(name));
  }

  removeIfEmpty(): void {
    try {
      rmdirSync(this.location);
    } catch {
      // It has files, or is not there.
    }
  }

  exclusively<T>(work: () => Promise<T>, attempts?: number): Promise<T> {
    return withLock(this, work, attempts);
  }

  private writing(name: string, work: (path: string) => void): void {
    try {
      work(this.path(name));
    } catch (error) {
      throw new RunError(`cannot write ${this.path(name)}: ${causeOf(error)}`);
    }
  }

  has(name: string): boolean {
    return existsSync(this.path(name));
  }

  names(): string[] {
    return this.has(".") && statSync(this.location).isDirectory() ? readdirSync(this.location) : [];
  }

  size(name: string): number {
    return this.has(name) ? statSync(this.path(name)).size : 0;
  }

  read(name: string, offset?: number, length?: number): Uint8Array<ArrayBuffer> {
    return readRange(this.path(name), offset, length);
  }

  append(name: string, bytes: Uint8Array): void {
    this.writing(name, (path) => appendFileSync(path, bytes));
  }

  truncate(name: string, size: number): void {
    this.writing(name, (path) => truncateSync(path, size));
  }

  flush(name: string): void {
    this.writing(name, (path) => withFile(path, "r+", fsyncSync));
  }

  rename(from: string, to: string): void {
    this.writing(to, (path) => renameSync(this.path(from), path));
  }

  remove(name: string): void {
    this.writing(name, (path) => rmSync(path, { force: true }));
  }

  withPath(_: unknown, name: string, write: (path: string) => Promise<void>): Promise<void> {
    return write(this.path(name));
  }
}
