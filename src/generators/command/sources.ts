import type { SettingsPart } from "../../core/generator";
import { libraries } from "../../core/libraries";
import { extensionOf, nameOf } from "../../core/paths";
import { trimTrailing } from "../../core/text/encoding";

/** Where the generators that we know of keep their sources. */
export const OTHER_FOLDERS = [".rulesync", ".ruler", ".ai-rulez", "ai-rules", ".apm"];
const USUAL = [...OTHER_FOLDERS, ".agloom"];
const USUAL_NAME = "AGLOOM.md";

export const SOURCES_SETTING: SettingsPart<readonly string[]> = {
  schema: {
    sources: {
      type: "array",
      default: [],
      items: { type: "string", minLength: 1, maxLength: 1000 },
      description: "Globs for the sources of a `generate` command, if they are not in a folder that is known.",
    },
  },
  read(fields) {
    const patterns = fields.optional("sources", "list of strings") ?? [];
    const usable = patterns.filter((pattern) => pattern !== "" && pattern.length <= 1000);
    if (usable.length < patterns.length)
      fields.reject("sources", "has an empty or overlong pattern", "Write globs such as docs/agents/**.");
    return usable;
  },
  loosenings: () => [],
};

export interface SourceRule {
  readonly matches: (path: string) => boolean;
  /** Nothing names the sources, so any Markdown may be one, unless it turns out to be an output. */
  readonly isGuess: boolean;
}

export function sourceRule(
  patterns: readonly string[],
  files: readonly string[],
  isInInnerProject: (path: string) => boolean,
): SourceRule {
  if (patterns.length > 0) {
    const globs = patterns.flatMap((pattern) => [pattern, `${trimTrailing(pattern, "/")}/**`]);
    const matches = libraries.picomatch()(globs, { dot: true, windows: false });
    return { matches: (path) => matches(path), isGuess: false };
  }
  const isUsual = (path: string): boolean =>
    nameOf(path) === USUAL_NAME || USUAL.some((folder) => `/${path}`.includes(`/${folder}/`));
  return files.some((path) => isUsual(path) && !isInInnerProject(path))
    ? { matches: isUsual, isGuess: false }
    : { matches: (path) => isUsual(path) || /^\.md[cx]?$/.test(extensionOf(path)), isGuess: true };
}
