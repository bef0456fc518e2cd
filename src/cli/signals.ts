import { constants } from "node:os";
import type { Controls } from "../run/controls.js";
import { say, showProgress, warn } from "./terminal.js";

const STOPPING = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A signal ended the work, after a checkpoint. */
export class Interrupted extends Error {
  readonly status: number;

  constructor(readonly signal: (typeof STOPPING)[number]) {
    super(`stopped by ${signal}`);
    this.status = 128 + constants.signals[signal];
  }
}

const stopper = new AbortController();
let checkpointAsked = false;

/** SIGUSR1 asks for a checkpoint; the others for a checkpoint and an end. */
export const terminalControls: Controls = {
  signal: stopper.signal,
  onMessage: say,
  onWarning: warn,
  onProgress: ({ share, text }) => showProgress(share, text),
  wantsCheckpoint() {
    const asked = checkpointAsked;
    checkpointAsked = false;
    return asked;
  },
};

export function listenForSignals(): void {
  if (process.platform !== "win32") {
    process.on("SIGUSR1", () => {
      checkpointAsked = true;
    });
  }
  for (const signal of STOPPING) {
    let first = 0;
    process.on(signal, () => {
      // A second Ctrl-C means now. Launchers pass the first one on twice, at once.
      if (signal === "SIGINT" && first > 0 && Date.now() - first > 500) process.exit(stopper.signal.reason.status);
      first ||= Date.now();
      stopper.abort(new Interrupted(signal));
    });
  }
}
