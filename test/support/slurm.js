import { randomBytes } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { launch, until } from "./command.js";

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A one-node Slurm of its own on loopback. `env` points Slurm's commands at it. */
export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), "ahydro-slurm-"));
  chmodSync(folder, 0o755);
  const [at, name, user] = [(file) => join(folder, file), hostname().split(".")[0], userInfo().username];
  for (const sub of ["state", "spool"]) mkdirSync(at(sub));
  writeFileSync(at("key"), randomBytes(1024), { mode: 0o600 });
  writeFileSync(
    at("slurm.conf"),
    `ClusterName=test
SlurmctldHost=${name}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
SlurmUser=${user}
SlurmdUser=${user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${at("munge.socket")},cred_expire=10
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MaxArraySize=2
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
NodeName=${name} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=${name} Default=YES State=UP
`,
  );
  const env = { ...process.env, SLURM_CONF: at("slurm.conf"), PATH: `${process.env.PATH}:/usr/sbin` };
  const files = ["key-file=key", "socket=munge.socket", "pid-file=munge.pid", "seed-file=seed"].map(
    (pair) => `--${pair.replace(/=(.*)/, (_, file) => `=${at(file)}`)}`,
  );
  const daemons = [launch("munged", ["--foreground", "--force", ...files], { env })];
  const stop = async () => {
    await launch("scancel", ["--user", user], { env }).done;
    for (const daemon of daemons.reverse()) {
      daemon.child.kill();
      await daemon.done;
    }
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await until(() => existsSync(at("munge.socket")), "munge", 20);
    daemons.push(launch("slurmctld", ["-D"], { env }), launch("slurmd", ["-D"], { env }));
    await until(
      async () => (await launch("sinfo", ["-h", "-o", "%T"], { env }).done).stdout.trim() === "idle",
      "the node",
      60,
    );
  } catch (error) {
    await stop();
    throw new Error(`${error.message}\n${daemons.map((daemon) => daemon.output.stderr).join("\n")}`);
  }
  return { env, stop };
}
