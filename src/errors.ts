/** The user can mend this: a bad file, key or argument. The command exits with status 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The input was accepted and the run failed. The command exits with status 3. */
export class RunError extends Error {
  override name = "RunError";
}

export class DeviceLostError extends RunError {
  override name = "DeviceLostError";
}

/** An error that has come from a worker has kept only the name of its class. */
export function revived(error: unknown): unknown {
  const Kind = { InputError, RunError, DeviceLostError }[(error as Error)?.name];
  return Kind ? new Kind(messageOf(error)) : error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const formatBytes = (bytes: number): string =>
  bytes >= 2 ** 30 ? `${(bytes / 2 ** 30).toFixed(1)} GiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;

/** What a reader has to say: `notes` tell what it recognised or guessed, and `warnings` what it left out. */
export interface Remarks {
  warnings: string[];
  notes: string[];
}

export const noRemarks = (): Remarks => ({ warnings: [], notes: [] });
