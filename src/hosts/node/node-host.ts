import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../../errors.js";
import { startHdf5 } from "../../formats/hdf5-library.js";
import type { Files, Host } from "../../platform/host.js";
import { openGpu } from "./adapters.js";
import { causeOf, DiskStore, readRange } from "./disk.js";

function reading<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new InputError(`${path}: ${causeOf(error)}`);
  }
}

const files: Files = {
  resolve: (base, path) => resolve(base, path),
  inspect: (path) => reading(path, () => (statSync(path).isDirectory() ? readdirSync(path) : statSync(path).size)),
  read: (path, length) => reading(path, () => readRange(path, 0, length)),
  expose(_, path, bytes) {
    if (!bytes) return { path, release: () => {} };
    const folder = mkdtempSync(join(tmpdir(), "ahydro-"));
    writeFileSync(join(folder, "unpacked.h5"), bytes);
    return { path: join(folder, "unpacked.h5"), release: () => rmSync(folder, { recursive: true }) };
  },
};

export const nodeHost: Host = {
  files,
  openGpu,
  folder: (path) => new DiskStore(path),
  hdf5: async () => startHdf5(await import("h5wasm/node")),
};
