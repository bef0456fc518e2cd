import type { Hdf5Library } from "../../platform/store.js";

type Call = (...args: unknown[]) => unknown;

/** The library's synchronous calls that change a file. */
const WRITERS = [
  "open",
  "create_group",
  "create_dataset",
  "resize_dataset",
  "set_dataset_data",
  "create_attribute",
  "create_vlen_str_attribute",
  "flush",
  "close_file",
];
const started = new WeakSet<object>();

/** HDF5 stamps objects with the time, and h5wasm has no switch for that. Without the stamps, equal results are equal files. */
const withClockStopped =
  (call: Call): Call =>
  (...args) => {
    const { now } = Date;
    Date.now = () => 0;
    try {
      return call(...args);
    } finally {
      Date.now = now;
    }
  };

/** Waits for the library, and makes it throw its errors rather than print them. */
export async function startHdf5(library: Hdf5Library): Promise<Hdf5Library> {
  const module = await library.ready;
  if (started.has(module)) return library;
  started.add(module);
  module.activate_throwing_error_handler();
  const calls = module as unknown as Record<string, Call>;
  for (const name of WRITERS) calls[name] = withClockStopped(calls[name]);
  return library;
}
