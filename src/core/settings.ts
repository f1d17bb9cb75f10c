import type { Severity } from "./diagnostic";

export const SETTINGS_FILE = "agloom-drift.yml";

/** What the findings of a check do. */
export const LEVELS = ["off", "warn", "error"] as const;
export type Level = (typeof LEVELS)[number];

/** The content of `agloom-drift.yml`. */
export interface Settings {
  readonly ignore: readonly string[];
  readonly strict: boolean;
  readonly dialect: string | undefined;
  readonly lint: ReadonlyMap<string, Severity | "off">;
  readonly references: Level;
  readonly referenceKinds: ReadonlyMap<string, Level>;
  readonly ignoreReferences: readonly string[];
  readonly agentFiles: readonly string[];
  /** Each generator's own part, by its id. */
  readonly options: ReadonlyMap<string, unknown>;
}
