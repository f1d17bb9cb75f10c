import type { Severity } from "./diagnostic";
import type { DialectName } from "./dialect";
import type { Place } from "./text/origin";
import type { Traced } from "./text/traced";

export const SETTINGS_FILE = "agloom-drift.yml";

/** A local mold, with the options that `ailloy cast` was given. */
export interface MoldSettings {
  readonly source: string;
  readonly values: readonly string[];
  readonly set: readonly Traced[];
  readonly withWorkflows: boolean;
  readonly at: () => Place;
}

/** The content of `agloom-drift.yml`. */
export interface Settings {
  readonly ignore: readonly string[];
  readonly strict: boolean;
  readonly dialect: DialectName | undefined;
  /** A marked list, so that a bad id can be pointed at. */
  readonly adapters: readonly string[] | undefined;
  readonly molds: readonly MoldSettings[];
  readonly lint: ReadonlyMap<string, Severity | "off">;
}

export const DEFAULT_SETTINGS: Settings = {
  ignore: [],
  strict: false,
  dialect: undefined,
  adapters: undefined,
  molds: [],
  lint: new Map(),
};
