/** It exposes a `PageWork`. */
export const newWorker = (): Worker => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
