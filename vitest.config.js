import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// The boards come last and one file at a time: they share a build folder, and some run by the wall clock. The drives on every
// target mostly wait for an emulator, so they run beside the tests on Node, with a worker more than there are cores. Projects start in
// the order of their names, which puts the longest files first.
const TARGETS = "test/boards/targets.test.ts";

export default defineConfig({
  test: {
    testTimeout: 300000,
    hookTimeout: 120000,
    maxWorkers: availableParallelism() + 1,
    projects: [
      { extends: true, test: { name: "node", include: ["test/{assembly,host,scenarios,release}/**/*.test.ts"] } },
      { extends: true, test: { name: "installed", include: ["test/package/*.test.ts"], testTimeout: 600000 } },
      { extends: true, test: { name: "emulated", include: [TARGETS], testTimeout: 900000 } },
      {
        extends: true,
        test: {
          name: "boards",
          include: ["test/boards/*.test.ts"],
          exclude: [TARGETS],
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 600000,
          hookTimeout: 600000,
        },
      },
    ],
  },
});
