import { get, isMap } from "../formats/data";
import { jsonData } from "../formats/parse";
import { libraries } from "../libraries";
import { lineOfKey, type Manifest, type Task, withOwnName } from "./manifest";

/** A program is called after its package, or after the maker's scope: `@biomejs/biome`, `@changesets/cli`, `@playwright/test`. */
function mayBring(dependency: string, program: string): boolean {
  const [, scope] = /^@(?!types\/)([^/]+)\//.exec(dependency) ?? [];
  return scope === undefined
    ? [program, `${program}-cli`, program === "tsc" && "typescript"].includes(dependency)
    : [program, `${program}s`, `${program}js`].includes(scope);
}

/** `package.json` and `composer.json` agree on the shape. */
export function readPackage(text: string, _path: string, isLenient: boolean): Manifest | undefined {
  const data: unknown = jsonData(text) ?? (isLenient ? (libraries.jsonc().parse(text) ?? {}) : undefined);
  if (data === undefined) return undefined;
  const [scripts, aliases] = [get(data, "scripts"), get(data, "scripts-aliases")];
  const taskOf = (name: string): Task => ({
    body: String(get(scripts, name)),
    // A package manager runs the scripts before and after it too.
    command() {
      const all = ["pre", "", "post"].map((when) => JSON.stringify(get(scripts, when + name) ?? "")).join();
      const config = all.includes("npm_package_config") ? JSON.stringify(get(data, "config")) : "";
      return withOwnName(all + config, all.includes("npm_lifecycle_event") && name);
    },
    line: () => lineOfKey(text, '"scripts"', name),
  });
  const otherNames = isMap(aliases) ? Object.values(aliases).flat() : [];
  return {
    tasks: new Map(Object.keys(isMap(scripts) ? scripts : {}).map((name) => [name, taskOf(name)])),
    mayRun: (name) => otherNames.includes(name),
    hasProgram: (name) =>
      [get(data, "dependencies"), get(data, "devDependencies")]
        .filter(isMap)
        .some((table) => Object.keys(table).some((each) => mayBring(each, name))),
    includes: [],
    name: get(data, "name"),
  };
}
