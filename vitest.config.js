import { defineConfig } from "vitest/config";

const HOST = "src/hosts/node/index.ts";

// Dawn is a native addon, which needs processes rather than threads.
const project = (name, include, more = {}) => ({
  test: { name, include, pool: "forks", setupFiles: [HOST], testTimeout: 480_000, hookTimeout: 480_000, ...more },
});

/** These evolve many whole events, which takes too long on SwiftShader for `npm test`. */
const LONG = [
  "test/calibration/*.test.js",
  "test/config/every-key.test.js",
  "test/cli/{examples,tutorial}.test.js",
  "test/ensemble/{analysis,ensemble,one-study,study}.test.js",
  "test/hadrons/{cascade,counting,events,polarisation,spectra}.test.js",
  "test/hosts/{doctor,machine}.test.js",
  "test/library/run.test.js",
  "test/observables/{radiation,surface}.test.js",
  "test/page/{presets,storage}.test.js",
  "test/run/{account,beam-energy,foreign,frames,resume}.test.js",
  "test/solver/{boltzmann,large-grids,rough-events,solver,sources}.test.js",
];

/** The tests of the kernels again, on a device that errs as far as WGSL allows. */
const biased = (name, sign) =>
  project(name, ["test/{method,solver,observables}/*.test.js", "test/hadrons/{sampler,spectra}.test.js"], {
    exclude: ["test/solver/{large-grids,rough-events}.test.js", "test/observables/radiation.test.js"],
    setupFiles: [HOST, "test/support/bias.js"],
    env: { AHYDRO_BIAS: sign },
  });

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("main", ["test/**/*.test.js"], { exclude: ["test/external/**", "test/system/**", ...LONG] }),
      project("long", LONG),
      project("external", ["test/external/*.test.js"]),
      project("system", ["test/system/*.test.js"]),
      biased("biased-up", "1"),
      biased("biased-down", "-1"),
    ],
  },
});
