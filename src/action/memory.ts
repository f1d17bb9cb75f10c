import type { Watcher } from "../drift/project";

const MANY_OUTPUTS = 20_000;

/**
 * While many outputs are rendered, Node 24 lets its space for new objects grow to 128 MiB, nearly all of it garbage. An action
 * cannot be started with a flag, so this stops that growth from within.
 */
export function memoryWatcher(): Watcher {
  let isFirst = true;
  return {
    see(plan) {
      if (isFirst && plan.paths().length > MANY_OUTPUTS)
        process.getBuiltinModule?.("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
      isFirst = false;
    },
  };
}
