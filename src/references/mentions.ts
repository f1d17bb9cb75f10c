import { groupBy, lazy, remember } from "../core/lazy";
import { climbsOut, isAbsolutePath } from "../core/paths";
import { lineAt, withEditorsLines } from "../core/text/origin";
import type { Traced } from "../core/text/traced";
import { foldersFor } from "./folders";
import type { ReferenceKind } from "./kinds/kind";
import { piecesIn } from "./names";
import { excuseFor, isBanned } from "./context/excuses";
import type { Excuse, Mention, Name } from "./names/name";
import type { Piece } from "./names/piece";
import type { PresentRepository, ReferenceSearch } from "./repository";
import { originOf } from "./rewrite/edit";

export interface ReadName {
  readonly kind: string;
  readonly name: Name;
  readonly style: Piece["style"];
  readonly isExcused: () => boolean;
}

/** What all mentions of one name on a page say, and the blocks that use it. */
interface OnPage {
  readonly isCreated: boolean;
  /** The kinds as which it is installed. */
  readonly installed: ReadonlySet<string>;
  readonly users: ReadonlySet<object | undefined>;
}

function excuseOf({
  kind,
  name: { excuse, passage, isUncertain },
  style,
}: Omit<ReadName, "isExcused">): Excuse | undefined {
  const said = excuse === undefined && passage ? excuseFor(passage) : undefined;
  if (said === "banned") return isUncertain ? said : undefined;
  if (said === "example" || (said === "forbidden" && isUncertain)) return said;
  // "Add `npm run x`" and "to create one, run `make x`" still need the script.
  return excuse ?? (kind !== "path" || style === "command" ? undefined : said);
}

/** "Do not run `npm install x`" installs nothing. */
function isInstalled({ name }: Pick<ReadName, "name">): boolean {
  return name.excuse === "installed" && !isBanned(name);
}

/** What one text names, of these kinds. A file that it says to create, or what it has installed, is excused on each of its lines. */
export function namesIn(
  path: string,
  text: Traced,
  kinds: readonly ReferenceKind[],
  pieces = piecesIn(path, text),
): ReadName[] {
  const all = pieces.flatMap((piece) =>
    kinds.flatMap((kind) =>
      kind.read(piece).map((own) => {
        const { place, passage, block, style } = piece;
        return { kind: kind.id, style, name: { place, passage, block, isUncertain: kind.isUncertain, ...own } };
      }),
    ),
  );
  const byValue = lazy(() => groupBy(all, ({ name }) => name.value));
  const known = new Map<string, OnPage>();
  const about = (value: string): OnPage =>
    remember(known, value, () => {
      const same = byValue().get(value) ?? [];
      const users = new Set(same.filter(({ name }) => name.block && !name.excuse).map(({ name }) => name.block));
      const installed = new Set(same.filter(isInstalled).map(({ kind }) => kind));
      return { isCreated: same.some((each) => excuseOf(each) === "created"), installed, users };
    });
  return all.map((each) => ({
    ...each,
    isExcused() {
      const { isCreated, installed, users } = about(each.name.value);
      // A test for a file counts if the script uses it too.
      const name =
        each.name.excuse === "example" && users.has(each.name.block) ? { ...each.name, excuse: undefined } : each.name;
      // A link or an import is broken while the file is not there, whoever is to make it.
      const isFollowed = each.style === "link" || each.style === "import";
      const isMade = isCreated && !isFollowed && (each.kind === "path" || each.style === "code");
      return isMade || installed.has(each.kind) || excuseOf({ ...each, name }) !== undefined;
    },
  }));
}

/** Where people wrote those names, but for what a remote plugin or mold wrote. */
export function mentionsOf(
  file: string,
  names: readonly ReadName[],
  { inRoot, repository }: Pick<ReferenceSearch<PresentRepository>, "inRoot" | "repository">,
): Mention[] {
  const byLine = new Map<string, Mention[]>();
  const folders = new Map<string, ReturnType<typeof foldersFor>>();
  return names.flatMap((read) => {
    const written = originOf(read.name);
    const origin = written && { ...written, source: withEditorsLines(written.source) };
    const source = origin && inRoot(origin.source.path);
    if (!origin || source === undefined || origin.source.pin || climbsOut(source) || isAbsolutePath(source)) return [];
    const { place } = read.name;
    const neighbours = remember(byLine, `${source}:${lineAt(origin.source, origin.start)}`, () => []);
    const own = remember(folders, JSON.stringify([source, place]), () =>
      foldersFor([file, source], place, repository.tree),
    );
    const mention = { ...read, origin, source, file, ...own, neighbours };
    neighbours.push(mention);
    return [mention];
  });
}
