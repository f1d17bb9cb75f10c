import { findAgentFiles, type FoundFile } from "../agents/search";
import type { Diagnostic } from "../core/diagnostic";
import { lazy } from "../core/lazy";
import type { Settings } from "../core/settings";
import { ignoreMatcher } from "../drift/compare/exclusions";
import type { ProjectFiles } from "./files";
import type { InnerProjects } from "./inner";

/** The agent files that are this project's to check: not ignored, and in no project of their own. */
export class ProjectAgentFiles {
  readonly found: () => readonly FoundFile[];
  private readonly problems: Diagnostic[] = [];

  constructor(
    private readonly files: ProjectFiles,
    settings: Settings,
    inner: InnerProjects,
  ) {
    this.found = lazy(() => {
      const isIgnored = ignoreMatcher(settings);
      const all = findAgentFiles(
        files.current.outputs,
        files.own(),
        (found) => isIgnored(found.path ?? "") || isIgnored(`${found.path ?? ""}/a`) || this.problems.push(found),
      );
      const own = all.filter(({ path }) => !isIgnored(path) && !inner.holds(path));
      // What a link leads to is in no listing under that name.
      const gitIgnored = files.ignored.among(
        own.flatMap(({ path, through }) => (through && through.path !== path ? [path] : [])),
      );
      return own.filter(({ path }) => !gitIgnored.has(path));
    });
  }

  /** Those that a tool reads, and that this repository holds itself. */
  paths(): string[] {
    return this.found().flatMap(({ path, isRead, through }) => (isRead && through?.kind !== "submodule" ? [path] : []));
  }

  /** The places that a search, if there was one, could not enter. */
  unread(): Diagnostic[] {
    return [...this.files.unread, ...this.problems];
  }
}
