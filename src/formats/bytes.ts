import { InputError } from "../errors.js";
import { host } from "../platform/host.js";

/** The most that a file read whole may hold, also after unpacking. */
const GREATEST_FILE = 500 * 2 ** 20;

export function checkFileSize(path: string, size: number): void {
  if (size > GREATEST_FILE) throw new InputError(`${path}: larger than the limit of ${GREATEST_FILE / 2 ** 20} MiB`);
}

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export function concatenate(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

async function gunzip(bytes: Uint8Array<ArrayBuffer>, path: string): Promise<Uint8Array<ArrayBuffer>> {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  const parts: Uint8Array[] = [];
  for (let size = 0; ; ) {
    const { value } = await reader.read().catch(() => {
      throw new InputError(`${path}: the gzip data is damaged or cut off after ${size} unpacked bytes`);
    });
    if (!value) return concatenate(parts);
    size += value.length;
    checkFileSize(path, size);
    parts.push(value);
  }
}

/** A whole file, unpacked if it is gzip. */
export async function readBytes(path: string): Promise<Uint8Array<ArrayBuffer>> {
  const size = host().files.inspect(path);
  if (typeof size !== "number") throw new InputError(`${path}: is a folder, not a file`);
  checkFileSize(path, size);
  const bytes = host().files.read(path);
  return isGzip(bytes) ? gunzip(bytes, path) : bytes;
}

export const bytesOf = (view: ArrayBufferView<ArrayBuffer>): Uint8Array<ArrayBuffer> =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export const sha256 = async (bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> =>
  new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
