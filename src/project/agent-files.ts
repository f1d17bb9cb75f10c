import { withNamedFiles } from "../agents/all-files";
import { installedTest } from "../agents/installed";
import { isAgentFile } from "../agents/places";
import type { Pages } from "../agents/pulled-in";
import { findAgentFiles, type FoundFile } from "../agents/search";
import { textOf } from "../core/content";
import { attempt, type Diagnostic, ignoreErrors } from "../core/diagnostic";
import { lazy, remember } from "../core/lazy";
import type { Settings } from "../core/settings";
import { decodeUtf16, withoutBom } from "../core/text/encoding";
import { realFileIn, realPathIn, type Tree } from "../core/tree";
import { ignoreMatcher } from "../drift/compare/exclusions";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { ProjectFiles } from "./files";
import type { InnerProjects } from "./inner";

/** What the search needs of a plan: git may ignore an output, and then only its render shows what it names. */
type Outputs = Pick<OutputPlan, "paths" | "has" | "render">;

/** A file that cannot be read is reported by the check that reads it. */
function textIn(tree: Tree, path: string): string | undefined {
  const bytes = attempt(ignoreErrors, () => tree.read(path));
  return bytes && withoutBom(decodeUtf16(bytes) ?? bytes.toString());
}

function pagesOf(tree: Tree, listing: readonly string[], plan: Outputs | undefined): Pages {
  const all = lazy(() => new Set([...listing, ...(plan?.paths() ?? [])]));
  const texts = new Map<string, string | undefined>();
  const rendered = (path: string): string | undefined =>
    plan?.has(path) ? textOf(plan.render(path, undefined, "as-tool").content) : undefined;
  return {
    listing: plan ? [...all()] : listing,
    fileAt(path) {
      const real = realFileIn(tree, path);
      return real === undefined ? (plan?.has(path) ? path : undefined) : all().has(real) ? real : undefined;
    },
    text: (path) => remember(texts, path, () => textIn(tree, path) ?? rendered(path)),
  };
}

/** The agent files that are this project's to check: not ignored, and in no project of their own. */
export class ProjectAgentFiles {
  readonly isInstalled = installedTest((path) => textIn(this.files.current.outputs, path));
  private readonly problems: Diagnostic[] = [];
  private readonly isIgnored: (path: string) => boolean;
  private readonly byPlan = new Map<Outputs | undefined, readonly FoundFile[]>();
  private readonly atOwnPlaces = lazy(() => {
    const { files, isIgnored } = this;
    const own = findAgentFiles(
      files.current.outputs,
      files.own(),
      (found) => isIgnored(found.path ?? "") || isIgnored(`${found.path ?? ""}/a`) || this.problems.push(found),
    );
    // What a link leads to is in no listing under that name.
    const gitIgnored = files.ignored.among(
      own.flatMap(({ path, through }) => (through && through.path !== path ? [path] : [])),
    );
    const kept = own.filter(({ path }) => !gitIgnored.has(path));
    const realPath = (path: string): string => realPathIn(files.current.outputs, path);
    const secret = files.ignored.among(
      kept.flatMap(({ path, through }) => (through?.path === path ? [realPath(path)] : [])),
    );
    return kept.map((file) => (file.through && secret.has(realPath(file.path)) ? { ...file, isRead: false } : file));
  });

  constructor(
    private readonly files: ProjectFiles,
    private readonly settings: Settings,
    private readonly inner: InnerProjects,
  ) {
    this.isIgnored = ignoreMatcher(settings);
  }

  /** With a plan, also what its outputs name. */
  found(plan?: Outputs): readonly FoundFile[] {
    const used = plan && plan.paths().length > 0 ? plan : undefined;
    const { files } = this;
    return remember(this.byPlan, used, () =>
      this.completed(this.atOwnPlaces(), files.current.outputs, files.own(), used),
    );
  }

  /** The same for an earlier revision. */
  foundIn(tree: Tree, listing: readonly string[], plan: Outputs): readonly FoundFile[] {
    return this.completed(findAgentFiles(tree, listing, ignoreErrors), tree, listing, plan);
  }

  /** Those that a tool reads, and that this repository holds itself. */
  paths(plan?: Outputs): string[] {
    return this.found(plan).flatMap(({ path, isRead, through }) =>
      isRead && through?.kind !== "submodule" ? [path] : [],
    );
  }

  pages(plan: Outputs): Pages {
    return pagesOf(this.files.current.outputs, this.files.own(), plan);
  }

  private completed(
    found: readonly FoundFile[],
    tree: Tree,
    listing: readonly string[],
    plan: Outputs | undefined,
  ): FoundFile[] {
    const { dir } = this.files;
    const isOwn = ({ path }: FoundFile): boolean => !this.isIgnored(path) && !this.inner.holds(path);
    // A generator's source may be named like the instructions that are made from it.
    const own = found.filter(
      (file) => isOwn(file) && (isAgentFile(file.path) || !dir.looksLikeSource(dir.inRoot(file.path))),
    );
    tree.expect(() => own.flatMap(({ path, isRead }) => (isRead ? [path] : [])));
    const isAdded = ignoreMatcher({ ignore: this.settings.agentFiles });
    return withNamedFiles(own, plan?.paths() ?? [], pagesOf(tree, listing, plan), isAdded).filter(isOwn);
  }

  /** The places that a search, if there was one, could not enter. */
  unread(): Diagnostic[] {
    return [...this.files.unread, ...this.problems];
  }
}
