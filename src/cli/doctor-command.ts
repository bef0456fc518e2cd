// The checks run in a process of their own, so that one that hangs or crashes its driver can be left behind.

import { spawn } from "node:child_process";
import { totalmem } from "node:os";
import { createInterface } from "node:readline";
import { describeAdapterIn, headerOf } from "../../bench/machine.js";
import { CHECKS, DEFAULT_TIMEOUT, describeVerdict, hungVerdict, type Verdict, verdictOf } from "../../bench/verdict.js";
import { formatBytes, InputError, messageOf, RunError, revived } from "../errors.js";
import { version } from "../generated/version.js";
import { listCards } from "../hosts/node/cards.js";
import { addressLimit } from "../hosts/node/limits.js";
import { thisMachine } from "../hosts/node/machine.js";
import { canSpawn, ownCommand } from "../hosts/node/self.js";
import { DeviceKeeper } from "../run/device-keeper.js";
import { say } from "./terminal.js";

interface DoctorFlags {
  adapter?: string;
  timeout?: number;
  /** This is the process that runs the checks, from this one on. It prints each finding as a line of JSON. */
  fromCheck?: number;
}

type Finding = { lines: string[] } | { verdict: Verdict } | { error: { name: string; message: string } };

function describeMachine(): string[] {
  const { runtime, system, processor, cores } = thisMachine();
  const limit = addressLimit();
  return [
    `ahydro ${version} in ${runtime}, on ${system}`,
    `processor: ${processor}; ${cores} cores allotted; memory ${formatBytes(totalmem())}`,
    ...(Number.isFinite(limit) ? [`address space: limited to ${formatBytes(limit)}`] : []),
    ...listCards().map(({ address, vendor }, n) => `gpu:${n}: ${vendor} at ${address}`),
  ];
}

/** Up to the first check that hangs. */
async function* findingsHere(first: number, adapter: string | undefined, timeout: number): AsyncGenerator<Finding> {
  const devices = new DeviceKeeper(adapter);
  const gpu = await devices.get().catch((error: Error) => error);
  if (gpu instanceof Error) return yield { error: { name: gpu.name, message: messageOf(gpu) } };
  yield { lines: [...describeAdapterIn(headerOf(thisMachine(), gpu)), ...(gpu.advice ? [`note: ${gpu.advice}`] : [])] };
  for (const check of CHECKS.slice(first)) {
    const verdict = await verdictOf(check, gpu, timeout);
    yield { verdict };
    if (verdict.hung) return;
  }
  await devices.release();
}

/** The same from another process, which is killed if it falls silent. */
async function* findingsApart(first: number, adapter: string | undefined, timeout: number): AsyncGenerator<Finding> {
  const [program, ...words] = ownCommand();
  const flags = [`--from-check=${first}`, `--timeout=${timeout}`, ...(adapter ? [`--adapter=${adapter}`] : [])];
  const child = spawn(program, [...process.execArgv, ...words, "doctor", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const timer = setTimeout(() => child.kill("SIGKILL"), 1000 * (timeout + 2));
  let next = first;
  try {
    for await (const line of createInterface({ input: child.stdout })) {
      if (!line.startsWith("{")) continue;
      const finding: Finding = JSON.parse(line);
      timer.refresh();
      yield finding;
      if ("verdict" in finding && (finding.verdict.hung || ++next === CHECKS.length)) return;
    }
    const hung = hungVerdict(CHECKS[next].name, timeout);
    yield { verdict: child.killed ? hung : { ...hung, outcome: "the process crashed", seconds: 0 } };
  } finally {
    clearTimeout(timer);
    child.kill("SIGKILL");
  }
}

export async function doctorCommand({ adapter, timeout = DEFAULT_TIMEOUT, fromCheck }: DoctorFlags): Promise<void> {
  if (!(timeout > 0 && timeout < 1e6)) throw new InputError("--timeout: expected a positive number of seconds");
  if (fromCheck !== undefined) {
    for await (const finding of findingsHere(fromCheck, adapter, timeout)) console.log(JSON.stringify(finding));
    return;
  }
  const verdicts: Verdict[] = [];
  const findings = canSpawn() ? findingsApart : findingsHere;
  console.log(["```", ...describeMachine()].join("\n"));
  try {
    while (verdicts.length < CHECKS.length) {
      for await (const finding of findings(verdicts.length, adapter, timeout)) {
        if ("error" in finding) throw revived(Object.assign(new Error(), finding.error));
        if ("lines" in finding && verdicts.length === 0) console.log(finding.lines.join("\n"));
        if (!("verdict" in finding)) continue;
        verdicts.push(finding.verdict);
        console.log(describeVerdict(finding.verdict));
      }
    }
  } finally {
    console.log("```");
  }
  const failed = verdicts.filter(({ passed }) => !passed).map(({ name }) => name);
  if (failed.length > 0)
    throw new RunError(
      `this adapter fails: ${failed.join("; ")}. Do not trust its results, and please report the block above`,
    );
  say("all checks passed");
}
