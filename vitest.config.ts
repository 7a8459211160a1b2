import { availableParallelism } from "node:os";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    env: { PATH: [fileURLToPath(new URL("test/support/bin", import.meta.url)), process.env.PATH].join(delimiter) },
    maxWorkers: Math.min(availableParallelism(), 8),
    // Loading the library afresh for each file would cost more than most files' tests. So a module of test support must
    // register its hooks in a function that each file calls, and a test must undo whatever it changes in the process.
    isolate: false,
    // These only catch a hang: a loaded machine must not fail a correct test.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
