import { InputError } from "../../errors.js";
import { host, yieldToEventLoop } from "../../platform/host.js";

/** The most that a file may hold, also after unpacking. */
const GREATEST_FILE = 500 * 2 ** 20;
const CHUNK = 2 ** 20;

export function checkFileSize(path: string, size: number, limit = GREATEST_FILE): void {
  if (size > limit) throw new InputError(`${path}: larger than the limit of ${limit / 2 ** 20} MiB`);
}

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;

export function concatenate(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

async function* gunzip(path: string): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let unpacked = 0;
  try {
    for await (const chunk of host().files.gunzip(path)) {
      unpacked += chunk.length;
      yield chunk;
    }
  } catch {
    throw new InputError(`${path}: the gzip data is damaged or cut off after ${unpacked} unpacked bytes`);
  }
}

function* plain(path: string, size: number): Generator<Uint8Array<ArrayBuffer>> {
  for (let offset = 0; offset < size; offset += CHUNK) yield host().files.read(path, CHUNK, offset);
}

/** A file a piece at a time, unpacked if it is gzip. Timers and signals get their turn as it goes. */
export async function* readChunks(path: string, limit = GREATEST_FILE): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const size = host().files.inspect(path);
  if (typeof size !== "number") throw new InputError(`${path}: is a folder, not a file`);
  checkFileSize(path, size, limit);
  let total = 0;
  for await (const chunk of isGzip(host().files.read(path, 2)) ? gunzip(path) : plain(path, size)) {
    if (total % (4 * CHUNK) > (total + chunk.length) % (4 * CHUNK)) await yieldToEventLoop();
    total += chunk.length;
    checkFileSize(path, total, limit);
    yield chunk;
  }
}

export async function readBytes(path: string, limit?: number): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  for await (const chunk of readChunks(path, limit)) parts.push(chunk);
  return concatenate(parts);
}

/** The first few thousand bytes, unpacked, which tell what kind of file it is. */
export async function readHead(path: string): Promise<Uint8Array> {
  const size = host().files.inspect(path);
  if (typeof size !== "number") throw new InputError(`${path}: is a folder, not a file`);
  const head = host().files.read(path, 4096);
  if (isGzip(head)) for await (const chunk of gunzip(path)) return chunk;
  return isGzip(head) ? new Uint8Array() : head;
}

export const bytesOf = (view: ArrayBufferView<ArrayBuffer>): Uint8Array<ArrayBuffer> =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export const sha256 = async (bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> =>
  new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

export function isFile(path: string): boolean {
  try {
    return typeof host().files.inspect(path) === "number";
  } catch {
    return false;
  }
}
