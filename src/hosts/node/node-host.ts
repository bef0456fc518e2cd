import { createReadStream, existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream";
import { fileURLToPath } from "node:url";
import { createGunzip } from "node:zlib";
import { InputError } from "../../errors.js";
import { startHdf5 } from "../../formats/files/hdf5-library.js";
import type { Files, Host } from "../../platform/host.js";
import type { Hdf5Library } from "../../platform/store.js";
import { openGpu } from "./adapters.js";
import { causeOf, DiskStore, readRange } from "./disk.js";
import { addressSpaceLeft, FRUGAL_FLAG, GUARDED_WASM_BYTES, guardsWasm, tooFewAddresses } from "./limits.js";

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
  read: (path, length, offset) => reading(path, () => readRange(path, offset, length)),
  // An error on either side shows in the unpacked stream.
  gunzip: (path) => pipeline(createReadStream(path), createGunzip({ chunkSize: 2 ** 18 }), () => {}),
  expose(_, path, bytes) {
    if (!bytes) return { path, release: () => {} };
    const folder = mkdtempSync(join(tmpdir(), "ahydro-"));
    writeFileSync(join(folder, "unpacked.h5"), bytes);
    return { path: join(folder, "unpacked.h5"), release: () => rmSync(folder, { recursive: true }) };
  },
};

let hdf5: Promise<Hdf5Library> | undefined;

/** With the filters beyond gzip that h5py's users have: lzf, blosc, zstd and others. */
async function loadHdf5(): Promise<Hdf5Library> {
  if (guardsWasm() && addressSpaceLeft() < GUARDED_WASM_BYTES)
    throw tooFewAddresses("HDF5", GUARDED_WASM_BYTES, `, or start Node 20.15 or later with ${FRUGAL_FLAG}`);
  const library = await startHdf5(await import("h5wasm/node"));
  const plugins = join(dirname(createRequire(import.meta.url).resolve("h5wasm-plugins")), "plugins");
  (await library.ready).insert_plugin_search_path(plugins, 0);
  return library;
}

export const nodeHost: Host = {
  files,
  openGpu,
  folder: (path) => new DiskStore(path),
  prebuilt(name, offset, length) {
    const path = fileURLToPath(new URL(`../../../prebuilt/${name}`, import.meta.url));
    return existsSync(path) ? readRange(path, offset, length) : undefined;
  },
  hdf5() {
    hdf5 ??= loadHdf5();
    return hdf5;
  },
};
