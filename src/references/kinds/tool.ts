import { isSample } from "../../agents/places";
import { lazy, remember } from "../../core/lazy";
import { folderOf, joinPath, nameOf } from "../../core/paths";
import { MANIFEST_FORMATS, readManifest } from "../../core/tasks/formats";
import type { Manifest } from "../../core/tasks/manifest";
import { TASK_RUNNERS } from "../../core/tasks/runners";
import { lineAt, lineOrigin } from "../../core/text/origin";
import { foldersInSentence, foldersNear, isUnderAny } from "../context/lead-in";
import type { Mention, Name } from "../names/name";
import type { Piece } from "../names/piece";
import { around } from "../names/prose";
import type { SearchedRepository } from "../repository";
import { currentBytes } from "./file-changes";
import {
  type Fate,
  type Judge,
  type Loss,
  newestLosses,
  type ReferenceKind,
  type Sieve,
  type Suspect,
  theOnly,
} from "./kind";

/** Each lock file: its package manager, and the family in which one replaces another. */
const LOCK_FILES: ReadonlyMap<string, { readonly tool: string; readonly family: string }> = new Map(
  Object.entries<Record<string, string>>({
    javascript: {
      npm: "package-lock.json npm-shrinkwrap.json",
      pnpm: "pnpm-lock.yaml",
      yarn: "yarn.lock",
      bun: "bun.lock bun.lockb",
    },
    python: { poetry: "poetry.lock", uv: "uv.lock", pipenv: "Pipfile.lock", pdm: "pdm.lock" },
  }).flatMap(([family, tools]) =>
    Object.entries(tools).flatMap(([tool, files]) => files.split(" ").map((file) => [file, { tool, family }] as const)),
  ),
);
const TOOLS = new Set(Array.from(LOCK_FILES.values(), ({ tool }) => tool));
/** These have nothing to do with the project's lock file. */
const ELSEWHERE =
  /^(?:view|info|search|publish|pack|login|whoami|version|config|create|init|dlx|x|tool|self|python|cache|dist-tag|global|help)$/;
const GLOBAL = /^(?:-g|--global|--version)$/;
/** These take another word after the same command line. */
const SAME_COMMANDS = /^(?:run|install|test|start|add)$/;
/** After `run`, these also take a dependency's program, or a script that no other manager knows. */
const RUNS_PROGRAMS = /^(?:yarn|bun)$/;
const HAS_OWN_SCRIPTS = /^(?:pipenv|pdm)$/;
const WORDING = { lead: "The package manager ", lost: " was replaced", succeeded: " was replaced by " };

interface ToolName extends Name {
  /** Another manager would take the rest of the command as it is. */
  readonly isPortable: (tool: string, isScript: (name: string) => boolean) => boolean;
}

interface Lock {
  readonly path: string;
  readonly tool: string;
  readonly family: string;
}

type LostLock = Lock & Loss;

function lockAt(path: string): Lock[] {
  const row = LOCK_FILES.get(nameOf(path));
  return row && !path.includes("node_modules/") ? [{ path, ...row }] : [];
}

function read(piece: Piece): ToolName[] {
  if (piece.style !== "command" || !TOOLS.has(piece.program.text)) return [];
  const args = piece.args.map(({ text }) => text);
  const [first = ""] = args;
  if (ELSEWHERE.test(first) || args.some((word) => GLOBAL.test(word))) return [];
  const { text: own } = piece.program;
  const isSpokenOf =
    piece.passage &&
    around(piece.passage).some((text) => text.replace(/`[^`]*(?:`|$)/g, "").includes(piece.program.text));
  const isPortable: ToolName["isPortable"] = (tool, isScript) => {
    // `npm install x` is `yarn add x`, `bun test` is not the script, and `uv install` is nothing.
    const isBunsTest = first === "test" && [own, tool].includes("bun");
    if (first !== "run") return args.length === 1 && SAME_COMMANDS.test(first) && tool !== "uv" && !isBunsTest;
    const [, name = ""] = args;
    if (!/^\w[\w:-]*$/.test(name)) return false;
    if (!TASK_RUNNERS.has(own)) return !HAS_OWN_SCRIPTS.test(own);
    return args.length === 2 && (!RUNS_PROGRAMS.test(own) || RUNS_PROGRAMS.test(tool) || isScript(name));
  };
  // Each has its own option for another folder.
  return [
    {
      written: piece.program,
      value: piece.program.text,
      isPortable: isSpokenOf || piece.hasFolderOption ? () => false : isPortable,
    },
  ];
}

class ToolJudge implements Judge<ToolName, LostLock> {
  private readonly packages = new Map<string, Manifest | undefined>();
  private readonly present = lazy(() => [...this.repository.files()].flatMap(lockAt));
  private readonly removed = lazy(() =>
    this.repository.steps.flatMap((step) =>
      step.files.flatMap(({ path, status }) => (status === "D" ? lockAt(path).map((lock) => ({ ...lock, step })) : [])),
    ),
  );

  constructor(private readonly repository: SearchedRepository) {}

  sieve(): Sieve | undefined {
    const tools = [
      ...new Set(
        this.removed()
          .filter((lock) => this.rivalsOf(lock).length > 0)
          .map(({ tool }) => tool),
      ),
    ];
    const pattern = new RegExp(String.raw`\b(?:${tools.join("|")})\b`);
    return tools.length === 0 ? undefined : (text) => pattern.test(text);
  }

  lossesOf(mentions: readonly Mention<ToolName>[]): LostLock[][] {
    const ignored = this.repository.ignored(this.removed().map(({ path }) => path));
    return mentions.map((mention) => {
      const lost = this.speakingFor(
        mention,
        this.removed().filter(({ tool }) => tool === mention.name.value),
      );
      const rivals = new Set(lost.flatMap((lock) => this.rivalsOf(lock)).map(({ tool }) => tool));
      // A line that has both offers a choice, or tells of the switch.
      const { source, start } = mention.origin;
      const line = lineOrigin(source, lineAt(source, start));
      const words = source.text.slice(line.start, line.end).toLowerCase().match(/\w+/g);
      const isChoice = [...rivals].some((tool) => words?.includes(tool));
      const replaced = lost.filter((lock) => this.rivalsOf(lock).length > 0 && !ignored.has(lock.path));
      if (isChoice || replaced.length === 0 || this.targetOf(mention) !== undefined) return [];
      const keepers = this.keepersOf(mention);
      return foldersNear(mention).some((folder) => keepers.includes(folder)) ? [] : newestLosses(replaced);
    });
  }

  fatesOf(suspects: readonly Suspect<ToolName, LostLock>[]): Fate[] {
    return suspects.map(({ mention, losses }) => {
      const { name, folders } = mention;
      const rivals = losses.flatMap((lock) => this.rivalsOf(lock)).map(({ tool }) => tool);
      const replacement = isUnderAny(mention, this.keepersOf(mention)) ? undefined : theOnly(rivals);
      const gone = {
        name: name.value,
        noun: "tool",
        isPath: false,
        successor: replacement,
        file: { path: losses[0].path },
        wording: WORDING,
      };
      const isScript = (script: string): boolean =>
        folders
          .map((folder) => this.packageIn(folder))
          .find(Boolean)
          ?.tasks.has(script) ?? false;
      return {
        replacement,
        gone,
        rewrite:
          replacement && name.isPortable(replacement, isScript)
            ? { text: replacement, target: replacement }
            : undefined,
      };
    });
  }

  targetOf(mention: Mention<ToolName>): string | undefined {
    const { value } = mention.name;
    return this.speakingFor(mention, this.present()).some(({ tool }) => tool === value) ? value : undefined;
  }

  areSettled(mentions: readonly Mention<ToolName>[]): boolean[] {
    return mentions.map(
      (mention) => this.targetOf(mention) !== undefined || this.speakingFor(mention, this.present()).length === 0,
    );
  }

  private packageIn(folder: string): Manifest | undefined {
    const path = joinPath(folder, "package.json");
    return remember(this.packages, path, () =>
      readManifest(MANIFEST_FORMATS.package, path, currentBytes(this.repository, path)),
    );
  }

  /** The folders below the top that still use it, and that it may be about, since it went to no other. */
  private keepersOf({ name: { value, place } }: Mention<ToolName>): string[] {
    if (place?.folders.some(Boolean)) return [];
    return this.present().flatMap(({ tool, path }) => (tool === value && folderOf(path)) || []);
  }

  /** The other managers' lock files beside it, but not one that was there all along. */
  private rivalsOf({ path, tool, family }: Lock): Lock[] {
    const beside = this.present().filter((other) => other.family === family && folderOf(other.path) === folderOf(path));
    return beside.some((other) => other.tool === tool) ? [] : beside.filter((other) => this.hasAppeared(other));
  }

  private hasAppeared({ path }: Lock): boolean {
    const { steps } = this.repository;
    const isAdded = steps.some(({ files }) => files.some((file) => file.status === "A" && file.path === path));
    return isAdded || !this.repository.isTracked(path);
  }

  /** Those in the nearest folder that has a lock file of the family now, or else those anywhere. */
  private speakingFor<T extends Lock>(mention: Mention<ToolName>, locks: readonly T[]): T[] {
    const { name } = mention;
    const folders = [...foldersInSentence(mention), ...mention.folders];
    const family = [...LOCK_FILES.values()].find(({ tool }) => tool === name.value)?.family;
    const nearest = folders.find((folder) =>
      this.present().some((lock) => lock.family === family && folderOf(lock.path) === folder),
    );
    return locks.filter(
      ({ path, family: own }) =>
        own === family && (nearest === undefined ? !isSample(folderOf(path)) : folderOf(path) === nearest),
    );
  }
}

/** A package manager in a command. */
export const tools: ReferenceKind<ToolName, LostLock> = {
  id: "tool",
  isUncertain: true,
  read,
  isBrokenBy: (path, status) => status !== "M" && LOCK_FILES.has(nameOf(path)),
  judge: (repository) => new ToolJudge(repository),
};
