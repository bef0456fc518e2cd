// runEvent, resumeEvent and runEnsemble in a browser. Each call has a worker of its own.

import type * as library from "../../library/run.js";
import { inWorker } from "./in-worker.js";

let address: string | undefined;

async function newWorker(): Promise<Worker> {
  const { workerSource } = await import("../../generated/workerSource.js");
  address ??= URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
  return new Worker(address, { type: "module" });
}

export const runEvent: typeof library.runEvent = async (config, options) =>
  inWorker(await newWorker(), options, (work, plain, tell) => work.runEvent(config, plain, tell));

export const resumeEvent: typeof library.resumeEvent = async (options) =>
  inWorker(await newWorker(), options, (work, plain, tell) => work.resumeEvent(plain, tell));

export const runEnsemble: typeof library.runEnsemble = async (config, options) =>
  inWorker(await newWorker(), options, (work, plain, tell) => work.runEnsemble(config, plain, tell));
