import { get, isMap } from "../formats/data";
import { lazy } from "../lazy";
import { libraries } from "../libraries";
import { withoutBom } from "../text/encoding";

/** One script or target of a manifest. */
export interface Task {
  /** What it runs, by which it is known again after a rename. A recipe's first line has its prerequisites. */
  readonly body: string;
  readonly line: number;
}

export interface Manifest {
  readonly tasks: ReadonlyMap<string, Task>;
  /** Whether it can run a name that it does not list: by a pattern rule, a computed target or a dependency's program. */
  readonly mayRun: (name: string) => boolean;
}

const MAKE_RULE = /^([^\s:=#][^:=#]*)::?(?![:=])(.*)/;
const JUST_RECIPE = /^(?:alias\s+([\w-]+)\s*:=|mod\??\s+([\w-]+)|@?([\w-]+)(?:\s+[\w+*$][^\n]*?)?\s*:(?!=))(.*)/;
const LONGEST_LINE = 2000;

/** Nothing if it does not parse, for then it is not known which tasks it lacks. `isLenient` gives those that it shows. */
export function readPackage(text: string, isLenient: boolean): Manifest | undefined {
  let data: unknown;
  try {
    data = JSON.parse(withoutBom(text));
  } catch {
    if (!isLenient) return undefined;
    data = libraries.jsonc().parse(withoutBom(text));
  }
  const scripts = get(data, "scripts");
  const taskOf = (name: string, body: unknown): Task => ({
    body: String(body),
    get line() {
      return text.slice(0, text.indexOf(JSON.stringify(name), text.indexOf('"scripts"')) + 1).split("\n").length;
    },
  });
  return {
    tasks: new Map(Object.entries(isMap(scripts) ? scripts : {}).map(([name, body]) => [name, taskOf(name, body)])),
    mayRun: (name) =>
      ["dependencies", "devDependencies"].some(
        (key) => get(get(data, key), name === "tsc" ? "typescript" : name) !== undefined,
      ),
  };
}

/** Make and just agree on the shape: a head at the margin, and an indented body. */
function readRecipes(text: string, isJust: boolean): Manifest {
  const tasks = new Map<string, { body: string; line: number }>();
  let open: { body: string } | undefined;
  let head = "";
  text.split(/\r?\n/).forEach((whole, index) => {
    // For make, only a tab starts a body, and a backslash continues a head.
    const line = (head + (isJust ? whole : whole.replace(/^ +(?=[\w.-]+\s*:)/, ""))).slice(0, LONGEST_LINE);
    head = /^\S.*\\$/.test(line) ? line.slice(0, -1) : "";
    if (head !== "") return;
    if (/^\s|^#|^$/.test(line)) {
      if (open && /^\s+\S/.test(line)) open.body += `\n${line.trim()}`;
      return;
    }
    const [, ...groups] = (isJust ? JUST_RECIPE : MAKE_RULE).exec(line) ?? [];
    const names = groups.slice(0, -1).find(Boolean)?.trim().split(/\s+/) ?? [];
    const task = { body: (groups.at(-1) ?? "").replace(/#.*/, "").trim(), line: index + 1 };
    for (const name of names) tasks.set(name, task);
    open = task;
  });
  const patterns = [...tasks].flatMap(([name, { body }]) =>
    name.includes("%") && !/^\s*@?(?::|true)?$/.test(body) ? [name.split("%")] : [],
  );
  const computed = lazy(() =>
    [...tasks.keys()].some((name) => name.includes("$"))
      ? new Set(
          text
            .match(/^\w+\s*[:?+]?=.*/gm)
            ?.join(" ")
            .split(/\s+/),
        )
      : undefined,
  );
  return {
    tasks,
    mayRun: (name) =>
      patterns.some(([start = "", end = ""]) => name.startsWith(start) && name.endsWith(end)) ||
      (computed()?.has(name) ?? false),
  };
}

export function readMakefile(text: string): Manifest {
  return readRecipes(text, false);
}

export function readJustfile(text: string): Manifest {
  return readRecipes(text, true);
}
