import { attempt, expecting, ignoreErrors } from "../../core/diagnostic";
import { get, isMap } from "../../core/formats/data";
import { formatOf, tryParse } from "../../core/formats/parse";
import type { Program } from "../../core/generator";
import { lazy, remember } from "../../core/lazy";
import { extensionOf, nameOf } from "../../core/paths";
import type { Manifest } from "../../core/tasks/manifest";
import { TASK_RUNNERS } from "../../core/tasks/runners";
import { fingerprint } from "../../core/text/hash";
import type { Tree } from "../../core/tree";

const RUNNER_CALL = new RegExp(String.raw`\b(${[...TASK_RUNNERS.keys(), "MAKE"].join("|")})\b(?=([^\n;&|]*))`, "g");
const COMMENT = /(?:^|[ \t])(?:#|\/\/|\/\*).*|^[ \t]*\* .*/gm;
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
    const bytes = this.paths.has(path)
      ? attempt(expecting("link", "forbidden-file", "limit"), () => this.tree.read(path))
      : undefined;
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
  const manifests = new Map<string, Manifest | undefined>();
  const bodiesOf = (program: string, task: string): string[] => {
    const format = TASK_RUNNERS.get(program)?.manifest;
    return (format?.names ?? []).flatMap((name) => {
      const body = remember(manifests, name, () => format?.read(kept.text(name) ?? "", name, false))?.tasks.get(
        task,
      )?.body;
      // A recipe stands as a call of its prerequisites, and then its lines.
      return body === undefined ? [] : [format?.kind === "target" ? `${program} ${body}` : body];
    });
  };
  const texts = new Set([command]);
  for (const text of texts) {
    const called = [...text.matchAll(RUNNER_CALL)].flatMap(([, program = "", rest = ""]) =>
      wordsOf(rest).flatMap((task) => bodiesOf(program.toLowerCase(), task)),
    );
    const files = pathsIn(text)
      .filter((path) => SHELL_EXTENSIONS.includes(extensionOf(path)))
      .flatMap((path) => kept.text(path) ?? []);
    for (const next of [...called, ...files]) texts.add(next);
  }
  return [...texts];
}

function pathsInCode(named: readonly string[], kept: KeptFiles): string[] {
  return named.filter((path) => CODE.test(path)).flatMap((path) => pathsIn(kept.text(path) ?? ""));
}

/** All of the generator that its command shows: those texts, the files and packages that they name, and settings named after one. */
function fingerprintOfProgram(command: string, kept: KeptFiles, isContent: (path: string) => boolean): string {
  const texts = shellTexts(command, kept);
  const named = pathsIn(texts.join("\n"));
  const inCode = pathsInCode(named, kept);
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

/** The words of the command, and of the scripts that it leads to, that may be paths. */
export function namedPaths(program: Program): string[] {
  const named = pathsIn(fullText(program));
  return [...named, ...pathsInCode(named, new KeptFiles(program.tree, program.files()))];
}
