import { attempt, ignoreErrors } from "../../core/diagnostic";
import { get, isMap } from "../../core/formats/data";
import { formatOf, tryParse } from "../../core/formats/parse";
import type { Program } from "../../core/generator";
import { lazy } from "../../core/lazy";
import { extensionOf, nameOf } from "../../core/paths";
import { fingerprint } from "../../core/text/hash";
import type { Tree } from "../../core/tree";

const RUNS_SCRIPTS = /\b(?:npm|pnpm|yarn|bun)\b([^\n;&|]*)/g;
const RUNS_TARGETS = /\b(?:make|just|MAKE)\b([^\n;&|]*)/g;
const RECIPE = /^@?([\w.-]+)[^\n:=]*:(?!=)(.*(?:\n[ \t].*)*)/gm;
const COMMENT = /(?:^|[ \t])(?:#|\/\/|\/\*).*|^[ \t]*\* .*/gm;
const TASK_FILES = ["Makefile", "GNUmakefile", "makefile", "justfile", "Justfile"];
const SHELL_EXTENSIONS = ["", ".sh", ".bash"];
const CODE = /\.(?:[cm]?[jt]s|py|rb|pl)$/;

/** The files that a copy would hold. An installed program is none of them, so it differs from no revision. */
class KeptFiles {
  readonly paths: ReadonlySet<string>;
  private readonly manifest = lazy(
    () => attempt(ignoreErrors, () => tryParse(this.text("package.json") ?? "", "json", "package.json"))?.data,
  );

  constructor(
    private readonly tree: Tree,
    paths: readonly string[],
  ) {
    this.paths = new Set(paths);
  }

  manifestPart(key: string): [string, unknown][] {
    const part = get(this.manifest(), key);
    return isMap(part) ? Object.entries(part) : [];
  }

  text(path: string): string | undefined {
    const bytes = this.paths.has(path) ? attempt(ignoreErrors, () => this.tree.read(path)) : undefined;
    return bytes?.toString().replaceAll("\r\n", "\n");
  }
}

function wordsOf(text: string): string[] {
  return text.match(/[\w@:./-]+/g) ?? [];
}

/** Outside comments, and without `./` or a variable such as `$PWD/` in front. */
function pathsIn(text: string): string[] {
  return wordsOf(text.replace(COMMENT, "").replace(/\$\{?\w+\}?\//g, " ")).map((word) => word.replace(/^\.?\//, ""));
}

/** The command, and the package scripts, recipes and shell scripts that it leads to. */
function shellTexts(command: string, kept: KeptFiles): string[] {
  const scripts = new Map(kept.manifestPart("scripts").map(([name, body]) => [name, String(body)]));
  const tasks = TASK_FILES.map((name) => kept.text(name) ?? "").join("\n");
  // A recipe stands as a call of its prerequisites, and then its body.
  const recipes = new Map(Array.from(tasks.matchAll(RECIPE), ([, name = "", rest = ""]) => [name, `make ${rest}`]));
  const texts = new Set([command]);
  for (const text of texts) {
    const called = (runner: RegExp, bodies: ReadonlyMap<string, string>): string[] =>
      [...text.matchAll(runner)].flatMap(([, rest = ""]) => wordsOf(rest).flatMap((name) => bodies.get(name) ?? []));
    const files = pathsIn(text)
      .filter((path) => SHELL_EXTENSIONS.includes(extensionOf(path)))
      .flatMap((path) => kept.text(path) ?? []);
    for (const next of [...called(RUNS_SCRIPTS, scripts), ...called(RUNS_TARGETS, recipes), ...files]) texts.add(next);
  }
  return [...texts];
}

/** All of the generator that its command shows: those texts, the files and packages that they name, and settings named after one. */
function fingerprintOfProgram(command: string, kept: KeptFiles, isContent: (path: string) => boolean): string {
  const texts = shellTexts(command, kept);
  const named = pathsIn(texts.join("\n"));
  const inCode = named.filter((path) => CODE.test(path)).flatMap((path) => pathsIn(kept.text(path) ?? ""));
  const names = new Set(named.map((word) => nameOf(word).replace(/@.*/, "")));
  const settings = [...kept.paths].filter(
    (file) => !file.includes("/") && formatOf(file) && names.has(/[^.]+/.exec(file)?.[0] ?? ""),
  );
  const files = [...new Set([...named, ...inCode, ...settings])]
    .filter((path) => path !== "package.json" && !isContent(path))
    .sort()
    .flatMap((path) => {
      const text = kept.text(path);
      return text === undefined ? [] : [path, text];
    });
  const versions = [...kept.manifestPart("dependencies"), ...kept.manifestPart("devDependencies")].filter(([name]) =>
    names.has(nameOf(name)),
  );
  return fingerprint([texts, files, versions]);
}

/** If so, what today's generator makes of that revision's sources may not be what that revision rendered. */
export function hadOtherProgram(
  then: Tree,
  files: readonly string[],
  program: Program,
  isContent: (path: string) => boolean,
): boolean {
  const of = (kept: KeptFiles): string => fingerprintOfProgram(program.command, kept, isContent);
  return of(new KeptFiles(then, files)) !== of(new KeptFiles(program.tree, program.files()));
}

export function fullText(program: Program): string {
  return shellTexts(program.command, new KeptFiles(program.tree, program.files())).join("\n");
}
