import type { Change } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { get, isContainer, isList } from "../../core/formats/data";
import { formatOf, tryParse } from "../../core/formats/parse";
import type { Program } from "../../core/generator";
import { byBytes, nameOf } from "../../core/paths";
import type { Tree } from "../../core/tree";

/** What turns today's sources into those of an earlier revision. No script or manifest is among them, so no older one runs. */
export function sourceChanges(then: Tree, now: Tree, paths: Iterable<string>): Change[] {
  const all = [...new Set(paths)].sort(byBytes);
  then.expect(() => all);
  return all.flatMap((path) => {
    const bytes = attempt(ignoreErrors, () => then.read(path));
    const isSame = attempt(ignoreErrors, () => (bytes ? now.holds(path, bytes) : now.kind(path) === undefined));
    return isSame ? [] : [{ path, bytes, executable: (bytes && then.executable(path)) ?? false }];
  });
}

function leavesOf(data: unknown, place = ""): string[] {
  if (!isContainer(data)) return [`${place}=${JSON.stringify(data)}`];
  return Object.keys(data).flatMap((key) => leavesOf(get(data, key), isList(data) ? place : `${place}/${key}`));
}

/**
 * A settings file that was deleted comes back without people's keys. The committed one was in sync all the same
 * if it has all that came back, and the generator still keeps the rest today.
 */
export function isMergedForm(
  path: string,
  committed: Buffer | undefined,
  fresh: Buffer | undefined,
  today: Buffer | undefined,
): boolean {
  const format = formatOf(path);
  const [held, back, kept] = [committed, fresh, today].map((bytes) => {
    const parsed =
      format &&
      bytes &&
      attempt(ignoreErrors, () => tryParse(bytes.toString(), format === "json" ? "jsonc" : format, path));
    return parsed && new Set(leavesOf(parsed.data));
  });
  if (!held || !back || !kept || held.size === back.size) return false;
  return [...back].every((leaf) => held.has(leaf)) && [...held].every((leaf) => back.has(leaf) || kept.has(leaf));
}

/** A manifest, or a script that is not just a skill's or a hook's content. Among the sources or not, an older one must not run. */
export function mayRun({ command }: Program, path: string): boolean {
  return (
    /(?:^|\/)(?:package\.json|Makefile)$/.test(path) ||
    (/\.(?:[cm]?[jt]s|sh|py|rb|pl)$/.test(path) &&
      (command.includes(nameOf(path)) || !/(?:^|\/)(?:skills?|hooks)\//.test(path)))
  );
}
