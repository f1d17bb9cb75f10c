import { defineConfig } from "vitest/config";

export default defineConfig({
  // The inlined package below has source maps without their sources, and each would get a warning.
  logLevel: "error",
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 300_000,
    maxWorkers: "100%",
    // It imports JSON in a way that only a bundler accepts.
    server: { deps: { inline: ["@actions/workflow-parser"] } },
  },
});
