import { libraries } from "../../../core/libraries";
import { nameOf } from "../../../core/paths";

export function isRange(version: string): boolean {
  return /^[~^><=!]/.test(version);
}

export function isExact(version: string): boolean {
  return /^v?\d+\.\d+\.\d+/.test(version);
}

/** Ailloy's ranges also allow commas, `!=` and a few other spellings that npm's do not. */
export function satisfies(version: string, constraint: string): boolean {
  const semver = libraries.semver();
  if (!isRange(constraint)) return !isExact(constraint) || semver.valid(version) === semver.valid(constraint);
  return constraint.split("||").some((alternative) => {
    const terms = alternative
      .replaceAll("=>", ">=")
      .replaceAll("=<", "<=")
      .replace(/([<>=~^])\s+/g, "$1")
      .split(/[\s,]+/)
      .filter(Boolean);
    const excluded = terms.filter((term) => term.startsWith("!="));
    const required = terms.filter((term) => !term.startsWith("!="));
    return (
      semver.satisfies(version, required.join(" ")) &&
      !excluded.some((term) => semver.satisfies(version, term.slice(2)))
    );
  });
}

export interface Release {
  readonly tag: string;
  readonly version: string;
}

/** The tags of a package, newest first: those named for its folder if there are any, or else the plain ones. */
export function releasesAmong(tags: readonly string[], subpath: string): Release[] {
  const semver = libraries.semver();
  const named = (prefix: string): Release[] =>
    tags.flatMap((tag) => {
      const version =
        tag.startsWith(prefix) && isExact(tag.slice(prefix.length)) ? semver.valid(tag.slice(prefix.length)) : null;
      return version === null ? [] : [{ tag, version }];
    });
  const prefixed = subpath === "" ? [] : named(`${nameOf(subpath)}-`);
  return (prefixed.length > 0 ? prefixed : named("")).sort((a, b) => semver.rcompare(a.version, b.version));
}
