import type { Severity } from "./diagnostic";

export const SETTINGS_FILE = "agloom-drift.yml";

/** The content of `agloom-drift.yml`. */
export interface Settings {
  readonly ignore: readonly string[];
  readonly strict: boolean;
  readonly dialect: string | undefined;
  readonly lint: ReadonlyMap<string, Severity | "off">;
  /** Each generator's own part, by its id. */
  readonly options: ReadonlyMap<string, unknown>;
}
