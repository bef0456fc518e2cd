// How a command ends when it does not end well.

import { CommanderError } from "commander";
import { InputError, messageOf, RunError } from "../errors.js";
import { Interrupted } from "./signals.js";
import { say } from "./terminal.js";

const REPORT = "Please report this, with what `ahydro doctor` prints and what the command prints under AHYDRO_DEBUG=1";

/** Says what went wrong, and gives the exit status. */
export function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) {
    say(error.message);
    return error.status;
  }
  if (error instanceof InputError || error instanceof RunError) say(`error: ${error.message}`);
  else say(`error: ahydro did not foresee this: ${messageOf(error).split("\n")[0]}. ${REPORT}`);
  if (process.env.AHYDRO_DEBUG && error instanceof Error) say(error.stack ?? "");
  return error instanceof InputError ? 2 : 3;
}

/** Errors from timers, streams and promises that nothing awaits. */
export function catchStrayErrors(): void {
  for (const event of ["uncaughtException", "unhandledRejection"])
    process.on(event, (error) => process.exit(explain(error)));
  // A reader that has gone away, such as `head` or a closed terminal, is no reason to lose a run.
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error) => {
    if (error.code !== "EPIPE") process.exit(explain(new RunError(`cannot write the output: ${error.message}`)));
  });
}
