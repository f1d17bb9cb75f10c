import { existsSync, readFileSync, statfsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const SLOW = "test/slow/**/*.test.ts";
/** These start `dist/` as processes, so they say nothing of the source until it is bundled again. */
const BUNDLE = "test/bundle/**/*.test.ts";
const REAL = "test/real/**/*.test.ts";
const TOOLS = "test/tools/**/*.test.ts";
/** These run whole projects, so the quick suite plays only their first cases. */
const PROPERTIES = ["test/trust/**/*properties.test.ts", "test/**/overlays.test.ts"];

/** Scratch repositories are quicker in memory, where Linux has room for them and lets their scripts run. */
function inMemory(folder = "/dev/shm") {
  const mounts = existsSync("/proc/mounts") ? readFileSync("/proc/mounts", "utf8").split("\n") : [];
  const mount = mounts.findLast((line) => line.includes(` ${folder} tmpfs rw`));
  const { bavail, bsize } = mount && !mount.includes("noexec") ? statfsSync(folder) : {};
  return bavail * bsize > 2 ** 30 ? { TMPDIR: folder } : {};
}

export default defineConfig({
  // The inlined package below has source maps without their sources, and each would get a warning.
  logLevel: "error",
  test: {
    testTimeout: 300_000,
    // Removing a large scratch project from a busy disk takes longer than the default ten seconds.
    hookTimeout: 300_000,
    // A worker often waits for a program, so one more fills the cores.
    maxWorkers: availableParallelism() + 1,
    // A run keeps no state, so test files can share the loaded source.
    isolate: false,
    // Octokit looks here when it is loaded. Nothing listens on this port.
    env: { GITHUB_API_URL: "http://127.0.0.1:9" },
    // It imports JSON in a way that only a bundler accepts.
    server: { deps: { inline: ["@actions/workflow-parser"] } },
    projects: [
      {
        extends: true,
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: [SLOW, BUNDLE, REAL, TOOLS],
          setupFiles: ["test/support/starter.ts"],
          globalSetup: ["test/support/compile.ts"],
          alias: [{ find: /^(?:\.\.\/)+src\/(.+)/, replacement: `${import.meta.dirname}/.cache/compiled/$1.mjs` }],
          server: { deps: { external: [/\.cache\/compiled/] } },
          env: inMemory(),
          // Each test runs other code, so optimising it costs more than it saves.
          execArgv: ["--no-opt"],
        },
      },
      { extends: true, test: { name: "tools", include: [TOOLS], testTimeout: 1_200_000 } },
      { extends: true, test: { name: "real", include: [REAL] } },
      { extends: true, test: { name: "screenshot", include: ["test/support/screenshot.ts"] } },
      { extends: true, test: { name: "slow", include: [SLOW, BUNDLE, ...PROPERTIES], env: { FULL_RUNS: "1" } } },
    ],
  },
});
