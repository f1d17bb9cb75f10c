import { groupBy, lazy, remember } from "../../core/lazy";
import { climbsOut, composed, isMarkdown, joinPath, nameOf, normalisePath } from "../../core/paths";
import { percentDecoded } from "../../core/text/url";
import type { Mention, Name } from "../names/name";
import type { Piece } from "../names/piece";
import { laterSteps, type SearchedRepository } from "../repository";
import { currentBytes, type FileChange, fileChanges } from "./file-changes";
import { type Heading, type Headings, headingsIn } from "./headings";
import { type Fate, type Judge, type Loss, newestLosses, type ReferenceKind, type Sieve, type Suspect } from "./kind";
import { lostPathsIn } from "./path/lost-paths";

interface AnchorName extends Name {
  /** Empty for its own page. */
  readonly page: string;
}

interface AnchorLoss extends Loss {
  readonly change: FileChange<Headings>;
  /** All that were read of that page. */
  readonly changes: readonly FileChange<Headings>[];
}

const LINK = /^(?![a-z][\w+.-]*:|\/\/)([^#?]*)#(?!L\d+(?:-L?\d+)?$)(.+)$/;

const PAGE_WITH_PART = /#(?<=([^\s/(<:]{0,200}\.(?:md[cx]?|markdown))#)/gi;

/** With more changes to pages than this, the agent files are quicker to read than the pages. */
const FEW_CHANGES = 50;

function read(piece: Piece): AnchorName[] {
  if (piece.style !== "link") return [];
  const [, page = "", part] = LINK.exec(piece.text.text) ?? [];
  if (part === undefined || (page !== "" && !isMarkdown(page))) return [];
  return [
    { written: piece.text.slice(page.length + 1), value: percentDecoded(part), page: composed(percentDecoded(page)) },
  ];
}

/** The heading that took its place: the only new one above the same first lines. */
function heirOf({ before, after }: FileChange<Headings>, part: string): Heading | undefined {
  const old = before.all.find(({ anchor }) => anchor === part.toLowerCase());
  const heirs = after?.all.filter(({ anchor, start }) => start !== "" && start === old?.start && !before.has(anchor));
  return heirs?.length === 1 ? heirs[0] : undefined;
}

class AnchorJudge implements Judge<AnchorName, AnchorLoss> {
  private readonly pages = new Map<string, Headings | undefined>();
  private readonly changed = lazy(
    () =>
      new Set(
        this.repository.steps
          .flatMap(({ files }) => files.filter(({ path, status }) => status === "M" && isMarkdown(path)))
          .map(({ path }) => path),
      ),
  );

  constructor(private readonly repository: SearchedRepository) {}

  sieve(): Sieve | undefined {
    const names = new Set(Array.from(this.changed(), (path) => composed(nameOf(path))));
    // A link may stand between the name that is written and the page.
    for (const link of names.size > 0 ? this.repository.links() : []) names.add(nameOf(link));
    if (names.size === 0) return undefined;
    return (text, paths) =>
      (text.includes("](#") && paths().some((path) => this.changed().has(path))) ||
      [...text.matchAll(PAGE_WITH_PART)].some(([, name = ""]) => names.has(percentDecoded(name)));
  }

  mayHaveLost(): boolean {
    const { steps } = this.repository;
    const count = steps.flatMap(({ files }) => files.filter(({ path }) => this.changed().has(path))).length;
    return (
      count > FEW_CHANGES ||
      this.repository.isPartial() ||
      this.changesTo(this.changed()).some(({ before, after }) =>
        [...before.parts].some((part) => !after?.parts.has(part)),
      )
    );
  }

  lossesOf(mentions: readonly Mention<AnchorName>[]): AnchorLoss[][] {
    const pages = mentions.map((mention) => this.pageOf(mention));
    const changed = pages.filter((page) => page !== undefined && this.changed().has(page));
    this.repository.tree.expect(() => changed.flatMap((page) => page ?? []));
    const broken = mentions.map(({ name }, at) => {
      const page = pages[at];
      return page !== undefined && this.changed().has(page) && this.at(page)?.has(name.value) === false
        ? page
        : undefined;
    });
    const byPage = groupBy(this.changesTo(new Set(broken)), ({ path }): string | undefined => path);
    return mentions.map(({ name: { value } }, at) => {
      const changes = byPage.get(broken[at]) ?? [];
      const lost = changes.filter(({ before, after }) => before.has(value) && !after?.has(value));
      return newestLosses(lost.map((change) => ({ step: change.step, change, changes })));
    });
  }

  fatesOf(suspects: readonly Suspect<AnchorName, AnchorLoss>[]): Fate[] {
    return suspects.map(({ mention: { name }, losses: [{ step, change, changes }] }) => {
      const { path } = change;
      const heir = laterSteps(this.repository, step, changes).reduce(
        (last, next) => (!last || next.after?.has(last.anchor) ? last : heirOf(next, last.anchor)),
        heirOf(change, name.value),
      );
      const replacement = heir && this.at(path)?.has(heir.anchor) ? heir.anchor : undefined;
      const line = (heir ?? change.before.all.find(({ anchor }) => anchor === name.value))?.line ?? 1;
      const gone = {
        name: name.value,
        noun: "heading",
        isPath: false,
        successor: replacement,
        file: { path, line },
        isOldLine: !heir,
      };
      return {
        replacement,
        gone,
        rewrite: replacement === undefined ? undefined : { text: replacement, target: `${path}#${replacement}` },
      };
    });
  }

  targetOf(mention: Mention<AnchorName>): string | undefined {
    const page = this.pageOf(mention);
    return page !== undefined && this.at(page)?.has(mention.name.value) ? `${page}#${mention.name.value}` : undefined;
  }

  areSettled(mentions: readonly Mention<AnchorName>[]): boolean[] {
    const pages = mentions.map((mention) => this.pageOf(mention));
    this.repository.tree.expect(() => pages.flatMap((page) => page ?? []));
    return mentions.map(({ name }, at) => pages[at] === undefined || this.at(pages[at])?.has(name.value) !== false);
  }

  private changesTo(pages: ReadonlySet<string | undefined>): FileChange<Headings>[] {
    return fileChanges(this.repository, {
      kinds: ["anchor"],
      noun: "linked pages",
      isWanted: (path) => pages.has(path),
      read: (_path, bytes) => headingsIn(bytes),
    });
  }

  /** Nothing if there is no such page, which is a matter for its path. */
  private pageOf({ name: { page, value, passage }, file, source, folders }: Mention<AnchorName>): string | undefined {
    const paths = lostPathsIn(this.repository);
    // A generated page may have its headings from other sources too.
    const rendered = (): Headings | undefined =>
      remember(this.pages, `\0${file}`, () => headingsIn(Buffer.from(passage?.page ?? "")));
    if (page === "")
      return paths.real(file) === source || this.at(source)?.has(value) || !rendered()?.has(value) ? source : undefined;
    const found = (page.startsWith("/") ? [""] : folders)
      .map((folder) => normalisePath(joinPath(folder, page)))
      .find((path) => !climbsOut(path) && paths.exists(path));
    return found === undefined ? undefined : paths.real(found);
  }

  private at(page: string): Headings | undefined {
    return remember(this.pages, page, () => {
      const bytes = currentBytes(this.repository, page);
      return bytes && headingsIn(bytes);
    });
  }
}

/** The `#part` of a link to Markdown. */
export const anchors: ReferenceKind<AnchorName, AnchorLoss> = {
  id: "anchor",
  read,
  isBrokenBy: (path, status) => status === "M" && isMarkdown(path),
  judge: (repository) => new AnchorJudge(repository),
};
