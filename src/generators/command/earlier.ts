import type { Change } from "../../core/content";
import { attempt, expecting, fail, ignoreErrors } from "../../core/diagnostic";
import { get, isContainer, isList } from "../../core/formats/data";
import { formatOf, tryParse } from "../../core/formats/parse";
import type { Program } from "../../core/generator";
import { lazy } from "../../core/lazy";
import { byBytes, nameOf } from "../../core/paths";
import { lfsObjectId } from "../../core/text/encoding";
import { sha256 } from "../../core/text/hash";
import type { Tree } from "../../core/tree";
import { fullText, namedPaths } from "./definition";

/** Prose, data, and templates that hold no code. */
const INERT = /\.(?:md[cx]?|markdown|txt|jsonc?|ya?ml|toml|hbs|mustache|liquid|tmpl|png|jpe?g|gif|webp|svg|pdf|csv)$/i;
/** Data that says what to run or to install. */
const MANIFEST =
  /(?:^|\/)\.?(?:package(?:-lock)?|deno|composer|pyproject|cargo|pixi|mise|taskfile|turbo|pnpm-(?:lock|workspace)|requirements)(?:\.[\w-]+)+$/i;
/** A first line that makes a program of any file, or that has a generator evaluate its frontmatter. */
const RUNS_ITSELF = /^\ufeff?(?:#!|---[ \t]*(?:js|javascript|coffee))/;
const RUN_BY_NAME =
  /(?:(?:^|[;&|(])[ \t]*(?:source|\.)|(?<![\w.-])(?:(?:ba|z|da)?sh|node|python[\d.]*|ruby|perl|php|(?:awk|sed) -f))(?:[ \t]+-\S+)*[ \t]+(?:<\s*)?["']?([\w./-]+)/gm;

/** Decides what may be taken from history. Everything else stays as it is today, so that no older code runs. */
export class Takeable {
  private readonly scripts = lazy(
    () => new Set(Array.from(fullText(this.program).matchAll(RUN_BY_NAME), ([, path = ""]) => nameOf(path))),
  );
  private readonly named = lazy(() => new Set(namedPaths(this.program).map(nameOf)));

  constructor(
    private readonly program: Program,
    /** Whether some output has exactly these bytes. */
    private readonly isCopied: (bytes: Buffer) => boolean,
  ) {}

  /** By its name alone. */
  isInert(path: string): boolean {
    return INERT.test(path) && !MANIFEST.test(path) && !this.scripts().has(nameOf(path));
  }

  /** Any other file is content only if it is seen to be copied, as a skill's script is, and the command does not name it. */
  allows(path: string, versions: readonly (Buffer | undefined)[]): boolean {
    const known = versions.filter((bytes) => bytes !== undefined);
    if (this.isInert(path)) return !known.some((bytes) => RUNS_ITSELF.test(bytes.toString("utf8", 0, 40)));
    return !MANIFEST.test(path) && !this.named().has(nameOf(path)) && known.some(this.isCopied);
  }
}

/** What turns today's sources into those of an earlier revision. Throws a `Problem` if one of them cannot be had. */
export function sourceChanges(then: Tree, program: Program, paths: Iterable<string>, takeable: Takeable): Change[] {
  const all = [...new Set(paths)].sort(byBytes);
  then.expect(() => all);
  return all.flatMap((path) => {
    const [stored, now] = [then, program.tree].map((tree) =>
      attempt(expecting("link", "forbidden-file"), () => tree.read(path)),
    );
    if (stored && now ? stored.equals(now) || lfsObjectId(stored) === sha256(now) : stored === now) return [];
    const isPointer = stored && lfsObjectId(stored) !== undefined && !(now && lfsObjectId(now));
    const bytes = isPointer
      ? (program.lfsContent(stored) ??
        fail(
          "lfs-pointer",
          { path },
          "its earlier content is in Git LFS, and was not fetched",
          "Run `git lfs fetch --all`.",
        ))
      : stored;
    return takeable.allows(path, [bytes, now])
      ? [{ path, bytes, executable: (bytes && then.executable(path)) ?? false }]
      : [];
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
