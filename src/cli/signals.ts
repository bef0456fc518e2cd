import { constants } from "node:os";

/** A signal ended the work, after a checkpoint. */
export class Interrupted extends Error {
  readonly status: number;

  constructor(readonly signal: "SIGINT" | "SIGTERM") {
    super(`stopped by ${signal}`);
    this.status = 128 + constants.signals[signal];
  }
}

/** What signals have asked for: SIGUSR1 a checkpoint; SIGINT and SIGTERM a checkpoint and an end. */
export const asked: { checkpoint: boolean; stop?: Interrupted } = { checkpoint: false };

export function listenForSignals(): void {
  if (process.platform !== "win32") {
    process.on("SIGUSR1", () => {
      asked.checkpoint = true;
    });
  }
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    let first = 0;
    process.on(signal, () => {
      // A second Ctrl-C means now. Launchers pass the first one on twice, at once.
      if (signal === "SIGINT" && asked.stop && Date.now() - first > 500) process.exit(asked.stop.status);
      first ||= Date.now();
      asked.stop ??= new Interrupted(signal);
    });
  }
}

export function stopIfAsked(): void {
  if (asked.stop) throw asked.stop;
}
