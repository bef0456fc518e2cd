import { InputError } from "../errors.js";

/** The value of --memory. As for sbatch, the units are powers of 1024; a plain number is in GiB. */
export function bytesIn(text: string): number {
  const [, number, unit] = /^\s*(\d+\.?\d*|\.\d+)\s*(?:([KMGT])(?:i?B)?)?\s*$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(number) * 1024 ** (1 + "KMGT".indexOf((unit ?? "G").toUpperCase())));
  if (!(bytes > 0 && bytes <= 2 ** 42))
    throw new InputError(`--memory ${text}: expected a size with its unit, such as 24G or 500M`);
  return bytes;
}
