import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    maxWorkers: "100%",
    // It imports JSON in a way that only a bundler accepts.
    server: { deps: { inline: ["@actions/workflow-parser"] } },
  },
});
