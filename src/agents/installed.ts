import { get, isList, isMap } from "../core/formats/data";
import { tryParse } from "../core/formats/parse";
import { remember } from "../core/lazy";
import { ancestorsOf, isWithin, joinPath } from "../core/paths";

type Test = (path: string) => boolean;

/** Each lock file, and from its data a test for the paths that it installed, from its own folder. */
const LOCK_FILES: Readonly<Record<string, (data: unknown) => Test>> = {
  "skills-lock.json"(data) {
    const skills = get(data, "skills");
    const entries = Object.entries(isMap(skills) ? skills : {});
    const names = new Set(entries.flatMap(([name, entry]) => (get(entry, "sourceType") === "local" ? [] : [name])));
    return (path) => names.has(/^\.[^/]+\/skills?\/([^/]+)/.exec(path)?.[1] ?? "");
  },
  "apm.lock.yaml"(data) {
    const dependencies = get(data, "dependencies");
    const deployed = (isList(dependencies) ? dependencies : [])
      .filter((each) => get(each, "source") !== "local")
      .flatMap((each) => get(each, "deployed_files") ?? [])
      .flatMap((each) => (typeof each === "string" ? [each.replace(/\/$/, "")] : []))
      .filter(Boolean);
    return (path) => deployed.some((each) => isWithin(each, path));
  },
};

/** Tells the files that a lock file installed. They are other people's, and an update would undo any edit. */
export function installedTest(textOf: (path: string) => string | undefined): Test {
  const byFolder = new Map<string, Test[]>();
  const testsIn = (folder: string): Test[] =>
    Object.entries(LOCK_FILES).flatMap(([name, testOf]) => {
      const text = textOf(joinPath(folder, name));
      return text === undefined ? [] : [testOf(tryParse(text, name.endsWith(".json") ? "json" : "yaml", name)?.data)];
    });
  return (path) =>
    ancestorsOf(path).some((folder) =>
      remember(byFolder, folder, () => testsIn(folder)).some((test) =>
        test(folder === "" ? path : path.slice(folder.length + 1)),
      ),
    );
}
