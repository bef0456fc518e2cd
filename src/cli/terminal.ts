import { clamp } from "../math/numerics.js";

let barShown = false;
let lastBar = 0;

/** A line on stderr, in place of the progress bar if there is one. */
export function say(message: string): void {
  process.stderr.write(`${barShown ? "\r\x1b[K" : ""}${message}\n`);
  barShown = false;
}

export const warn = (message: string): void => say(`warning: ${message}`);

/** Redraws a bar on a terminal; a log file gets a line every ten seconds. */
export function showProgress(share: number, text: string): void {
  const { isTTY, columns = 100 } = process.stderr;
  if (Date.now() - lastBar < (isTTY ? 100 : 10_000)) return;
  lastBar = Date.now();
  const filled = clamp(share || 0, 0, 1);
  const line = `[${"#".repeat(Math.round(24 * filled)).padEnd(24, "-")}] ${String(Math.floor(100 * filled)).padStart(3)}%  ${text}`;
  process.stderr.write(isTTY ? `\r${line.slice(0, columns - 1 || undefined)}\x1b[K` : `${line}\n`);
  barShown = Boolean(isTTY);
}
