import { lazy } from "../lazy";
import { type Include, type Manifest, type Task, withOwnName } from "./manifest";
import { Variables } from "./variables";

const MAKE_RULE = /^([^\s:=#][^:=#]*)::?(?![:=])(.*)/;
const JUST_RECIPE = /^(?:alias\s+([\w-]+)\s*:=|mod\??\s+([\w-]+)|@?([\w-]+)(?=(?:\s+[\w+*$][^\n]*?)?\s*:(?!=)))(.*)/;
const INCLUDE = /^ *(?:(?:-|s)?include[ \t]+([^#\n]+)|import\??[ \t]+["']([^"'\n]+))/gm;
const MODULE = /^mod\??[ \t]+([\w-]+)(?:[ \t]+["']([^"'\n]+))?/gm;
const OWN_NAME = /\$[({]?[@*]|MAKECMDGOALS/;
/** A rule that only gives its target a variable. */
const ONLY_VARIABLE = /^(?:export +)?[\w-]+ *[:?+]{0,2}=.*$/;
/** Make reads variables and dependencies from these, and no targets. */
const NO_TASKS = /(?:^|\/)\.env[^/]*$|\.(?:env|d)$/;
const LONGEST_LINE = 2000;

interface Recipe {
  readonly head: string;
  body: string;
  readonly line: number;
  readonly hasParameters: boolean;
}

/** A target may have several rules, as for its own variables. */
function recipesIn(text: string, isJust: boolean): Map<string, Recipe[]> {
  const recipes = new Map<string, Recipe[]>();
  let open: Recipe | undefined;
  let [head, attributes] = ["", ""];
  text.split(/\r?\n/).forEach((whole, index) => {
    // For make, only a tab starts a body, and a backslash continues a head.
    const line = (head + (isJust ? whole : whole.replace(/^ +(?=[\w.-]+\s*:)/, ""))).slice(0, LONGEST_LINE);
    head = /^\S.*\\$/.test(line) ? line.slice(0, -1) : "";
    if (head !== "") return;
    if (/^\s|^#|^$|^(?:ifn?(?:eq|def)|else|endif)\b/.test(line)) {
      if (open && /^\s+\S|^[ie]/.test(line)) open.body += `\n${line.trim()}`;
      return;
    }
    if (isJust && line.startsWith("[")) return void (attributes += /^\[(?:doc|group|private)\b/.test(line) ? "" : line);
    const [, ...groups] = (isJust ? JUST_RECIPE : MAKE_RULE).exec(line) ?? [];
    const names = groups.slice(0, -1).find(Boolean)?.trim().split(/\s+/) ?? [];
    open = {
      head: names.join(" "),
      body: (groups.at(-1) ?? "")
        .replace(/^([^;#]*)#.*/, "$1")
        .replace(/^\s*:/, "")
        .trim(),
      line: index + 1,
      hasParameters: isJust && !/^\s*:/.test(groups.at(-1) ?? ""),
    };
    [open.body, attributes] = [open.body + (attributes && `\n# ${attributes}`), ""];
    for (const name of names) recipes.set(name, [...(recipes.get(name)?.slice(-10) ?? []), open]);
  });
  return recipes;
}

function fits(pattern: string, name: string): boolean {
  const [start = "", end = ""] = pattern.replace(".DEFAULT", "%").split("%");
  return name.startsWith(start) && name.endsWith(end);
}

/** A list of names from the disk may have any, unless those are files with an extension or a folder. */
function mayBeAnyName(head: string): boolean {
  const made = head.replace(/\$\((?:shell|wildcard) [^)]*|(?<=patsubst )[^,]*/g, "");
  return (
    /^\$\((?:notdir|addprefix|patsubst|foreach|basename|subst) /.test(head) &&
    /\$\((?:shell|wildcard) /.test(head) &&
    !/[%=]\.\w|\/%?[,)]/.test(made)
  );
}

/** Whether the heads of rules, once variables and functions have made them, may have a name. */
function computedTest(heads: ReadonlySet<string>, variables: Variables, hasEval: boolean): (name: string) => boolean {
  const made = [...heads].filter((head) => head.includes("$")).map((head) => variables.withAllUsed(head));
  const words = new Set([...made, ...(hasEval ? variables.allValues() : [])].join(" ").split(/[\s,()]+/));
  const [isAny, isJoined] = [made.some(mayBeAnyName), hasEval || made.some((head) => head.includes("$"))];
  return (name) => isAny || words.has(name) || (isJoined && name.split(/[-_/.]/).some((part) => words.has(part)));
}

/** Make and just agree on the shape: a head at the margin, and an indented body. */
function readRecipes(text: string, isJust: boolean): Manifest {
  const variables = new Variables(text);
  const all = [...recipesIn(text, isJust)];
  const bodyOf = (recipes: readonly Recipe[]): string => recipes.map(({ body }) => body).join("\n");
  const patterns = all.filter(([name]) => name.includes("%") || name === ".DEFAULT");
  const commandOf = (name: string, body: string): string => {
    const given = patterns.flatMap(([pattern, recipes]) =>
      fits(pattern, name) ? recipes.filter((each) => ONLY_VARIABLE.test(each.body)) : [],
    );
    const whole = variables.withAllUsed([body, bodyOf(given), variables.exported()].join("\n")).trim();
    // What an included file sets may read the name too.
    const isOwn =
      (!isJust && OWN_NAME.test(whole.replaceAll("$$", ""))) || (includes.length > 0 && variables.hasStranger(whole));
    return body.trim() === "" ? "" : withOwnName(whole, isOwn && name);
  };
  const tasks = new Map(
    all
      .filter(
        ([name, recipes]) => !/[%$]/.test(name) && (isJust || !recipes.every(({ body }) => ONLY_VARIABLE.test(body))),
      )
      .map(([name, recipes]): [string, Task] => {
        const body = bodyOf(recipes);
        const { line = 1, hasParameters = false } = recipes.at(-1) ?? {};
        return [name, { body, command: () => commandOf(name, body), line: () => line, hasParameters }];
      }),
  );
  const rules = patterns.filter(
    ([, recipes]) =>
      !/^\s*@?(?::|true)?$/.test(bodyOf(recipes)) && !recipes.every(({ body }) => ONLY_VARIABLE.test(body)),
  );
  const isComputed = lazy(() =>
    computedTest(
      new Set(all.flatMap(([, recipes]) => recipes.map(({ head }) => head))),
      variables,
      text.includes("$(eval"),
    ),
  );
  const includes = [...text.matchAll(INCLUDE)]
    .flatMap(
      ([, many, one]) =>
        one ??
        variables
          .filled(many ?? "")
          .replace(/\$\(wildcard ([^()]*)\)/g, "$1")
          .trim()
          .split(/\s+/),
    )
    .filter((path) => !NO_TASKS.test(path))
    .map((path): Include => ({ path, prefix: "" }));
  return {
    tasks,
    mayRun: (name) => rules.some(([pattern]) => fits(pattern, name)) || (!isJust && isComputed()(name)),
    // With this setting, just goes on to the justfile above.
    includes: isJust && /^set fallback/m.test(text) ? [{ path: "$", prefix: "" }] : includes,
  };
}

export function readMakefile(text: string): Manifest {
  return readRecipes(text, false);
}

export function readJustfile(text: string): Manifest {
  const manifest = readRecipes(text, true);
  const modules = Array.from(text.matchAll(MODULE), ([, name = "", path = name]): Include => ({
    path,
    others: [`${path}.just`, `${path}/mod.just`],
    prefix: `${name}::`,
  }));
  return { ...manifest, includes: [...manifest.includes, ...modules] };
}
