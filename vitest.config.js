import { defineConfig } from "vitest/config";

// Dawn is a native addon, which needs processes rather than threads.
const project = (name, include) => ({
  test: { name, include: [include], pool: "forks", testTimeout: 240_000, hookTimeout: 240_000 },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("main", "test/*.test.js"),
      project("external", "test/external/*.test.js"),
      project("hosts", "test/hosts/*.test.js"),
    ],
  },
});
