import { defineConfig } from "vitest/config";

// The boards come last and one file at a time: they share a build folder, and some run by the wall clock.
export default defineConfig({
  test: {
    testTimeout: 120000,
    projects: [
      { extends: true, test: { name: "node", include: ["test/{assembly,host,scenarios,release}/**/*.test.ts"] } },
      { extends: true, test: { name: "package", include: ["test/package/*.test.ts"], testTimeout: 600000 } },
      {
        extends: true,
        test: {
          name: "boards",
          include: ["test/boards/*.test.ts"],
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 600000,
          hookTimeout: 600000,
        },
      },
    ],
  },
});
