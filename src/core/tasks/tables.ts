import { get, isMap } from "../formats/data";
import { formatOf, tryParse } from "../formats/parse";
import { type Include, lineOfKey, type Manifest, type Task, withOwnName } from "./manifest";

/** What only describes a task. */
const REMARKS = ["desc", "description", "summary", "help", "alias", "aliases"];

const OWN_NAME = /\.(?:TASK|ALIAS)\b|\btask\.name\b|MISE_TASK_NAME/;

export const MISE_TASK_FOLDER = String.raw`(?:\.?mise[-/]tasks|\.config/mise/tasks)/`;
const MISE_TASK_FILE = new RegExp(`(?:^|/)${MISE_TASK_FOLDER}(.+?)(?:/_default|\\.\\w+)?$`);

function strings(value: unknown): string[] {
  return [value].flat().filter((each) => typeof each === "string");
}

function textOf(data: unknown): string {
  return JSON.stringify(data, (_key, value: unknown) => (typeof value === "bigint" ? String(value) : value));
}

/** Task, mise and poe agree on the shape: a table of tasks, each a command or a table of its own. `top` has what all of them share. */
function fromTable(text: string, table: unknown, includes: readonly Include[], top?: unknown): Manifest {
  const entries = Object.entries(isMap(table) ? table : {}).filter(([, task]) => get(task, "internal") !== true);
  const tasks = entries.flatMap(([name, task]) => {
    const written = isMap(task) ? Object.entries(task).filter(([key]) => !REMARKS.includes(key)) : task;
    const body = (): string => textOf(written);
    const own: Task = {
      get body() {
        return body();
      },
      command() {
        const environment = ["env", "dotenv", "envfile"].map((key) => get(top, key));
        const whole = textOf([written, environment, textOf([written, environment]).includes("{{") && get(top, "vars")]);
        return withOwnName(whole, OWN_NAME.test(whole) && name);
      },
      line: () => lineOfKey(text, "tasks", name),
    };
    return [name, ...strings(get(task, "alias")), ...strings(get(task, "aliases"))].map((each) => [each, own] as const);
  });
  const patterns = entries.flatMap(([name]) => (name.includes("*") ? [name.slice(0, name.indexOf("*"))] : []));
  return { tasks: new Map(tasks), mayRun: (name) => patterns.some((start) => name.startsWith(start)), includes };
}

function dataOf(text: string, path: string): { data: unknown } | undefined {
  return tryParse(text, formatOf(path) ?? "toml", path);
}

function plainIncludes(paths: unknown): Include[] {
  return [paths ?? []].flat().map((each) => ({ path: strings(get(each, "path") ?? each)[0] ?? "$", prefix: "" }));
}

export function readTaskfile(text: string, path: string): Manifest | undefined {
  const { data } = dataOf(text, path) ?? {};
  const named = get(data, "includes");
  const includes = Object.entries(isMap(named) ? named : {}).flatMap(([name, entry]) =>
    (get(entry, "flatten") === true ? [""] : [name, ...strings(get(entry, "aliases"))].map((each) => `${each}:`)).map(
      (prefix) => ({ path: strings(get(entry, "taskfile") ?? entry)[0] ?? "$", prefix }),
    ),
  );
  return isMap(data) ? fromTable(text, data.tasks, includes, data) : undefined;
}

/** Its settings, or a script that is a task by where it lies. */
export function readMiseFile(text: string, path: string): Manifest | undefined {
  const [, script] = MISE_TASK_FILE.exec(path) ?? [];
  if (script !== undefined && !path.endsWith(".toml")) {
    const alias = /^\W*MISE\W+alias(?:es)?\s*=(.*)/m.exec(text)?.[1]?.match(/[\w:-]+/g);
    return fromTable(text, { [script.replaceAll("/", ":")]: { run: text, alias } }, []);
  }
  const { data } = dataOf(text, path) ?? {};
  const table = get(data, "tasks") ?? (path.includes("task") ? data : undefined);
  return isMap(data) ? fromTable(text, table, plainIncludes(get(data.task_config, "includes")), data) : undefined;
}

export function readPoeFile(text: string, path: string): Manifest | undefined {
  if (path.endsWith("pyproject.toml") && !text.includes("poe")) return fromTable(text, {}, []);
  const { data } = dataOf(text, path) ?? {};
  const own = get(get(data, "tool"), "poe") ?? data;
  const includes = [...plainIncludes(get(own, "include")), ...(get(own, "include_script") ? plainIncludes("$") : [])];
  const groups = get(own, "groups");
  const tables = [own, ...Object.values(isMap(groups) ? groups : {})].map((each) => get(each, "tasks")).filter(isMap);
  // A name with an underscore first can only be used by other tasks.
  const tasks = tables.flatMap((table) => Object.entries(table)).filter(([name]) => !name.startsWith("_"));
  return isMap(data) ? fromTable(text, Object.fromEntries(tasks), includes, own) : undefined;
}
