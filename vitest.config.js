import { defineConfig } from "vitest/config";

// Dawn is a native addon, which needs processes rather than threads.
const project = (name, include, exclude = []) => ({
  test: {
    name,
    include: [include],
    exclude,
    pool: "forks",
    setupFiles: ["src/hosts/node/index.ts"],
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("main", "test/**/*.test.js", ["test/external/**", "test/system/**"]),
      project("external", "test/external/*.test.js"),
      project("system", "test/system/*.test.js"),
    ],
  },
});
