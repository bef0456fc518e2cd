// The few calls of the C library that Node does not offer. They come through koffi, which is optional.
// Not on Windows: there node.exe has its own table of file descriptors, which no other C library shares.

import { closeSync, fstatSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

interface Libc {
  dup(descriptor: number): number;
  dup2(from: number, to: number): number;
  execve(path: string, args: (string | null)[], environment: (string | null)[]): number;
}

const STDERR = 2;

function loadLibrary(): { func<T>(declaration: string): T } {
  if (process.platform === "win32") throw new Error("no shared C library");
  return createRequire(import.meta.url)("koffi").load(null);
}

/** An event frees and takes again the same large buffers. By default glibc hands each back, and its pages fault anew. */
export function keepFreedMemory(): void {
  const M_TRIM_THRESHOLD = -1;
  const M_MMAP_THRESHOLD = -3;
  try {
    const mallopt = loadLibrary().func<(option: number, bytes: number) => number>("int mallopt(int, int)");
    mallopt(M_MMAP_THRESHOLD, 2 ** 25);
    mallopt(M_TRIM_THRESHOLD, 2 ** 27);
  } catch {
    // Only glibc has these.
  }
}

function libc(): Libc | undefined {
  try {
    const library = loadLibrary();
    return {
      dup: library.func("int dup(int)"),
      dup2: library.func("int dup2(int, int)"),
      execve: library.func("int execve(const char *, const char **, const char **)"),
    };
  } catch {
    return undefined;
  }
}

/** A file with no name, or undefined where none can be made. */
function scratchDescriptor(): number | undefined {
  try {
    const path = join(tmpdir(), `ahydro-${crypto.randomUUID()}`);
    const descriptor = openSync(path, "wx+");
    rmSync(path);
    return descriptor;
  } catch {
    return undefined;
  }
}

/** Runs native code that writes to stderr, and passes on all but the `unwanted` lines. */
export function withoutLines<T>(unwanted: RegExp, work: () => T): T {
  const calls = libc();
  const scratch = calls && scratchDescriptor();
  if (!calls || scratch === undefined) return work();
  const original = calls.dup(STDERR);
  calls.dup2(scratch, STDERR);
  try {
    return work();
  } finally {
    calls.dup2(original, STDERR);
    const said = Buffer.alloc(fstatSync(scratch).size);
    readSync(scratch, said, 0, said.length, 0);
    closeSync(scratch);
    closeSync(original);
    const kept = String(said).replace(unwanted, "");
    if (kept) writeSync(STDERR, kept);
  }
}

/** Turns this process into another program, which keeps its number and its streams. Returns only if it cannot. */
export function become(program: string, args: string[], environment: NodeJS.ProcessEnv): void {
  const calls = libc();
  if (!calls) return;
  // Node marks the streams to be closed at this point; a copy has no such mark.
  for (const stream of [0, 1, 2]) {
    const copy = calls.dup(stream);
    calls.dup2(copy, stream);
    closeSync(copy);
  }
  const assignments = Object.entries(environment).map(([name, value]) => `${name}=${value}`);
  calls.execve(program, [program, ...args, null], [...assignments, null]);
}
