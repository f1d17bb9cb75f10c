import { type DataMap, isStringList, markOf } from "../../../core/formats/data";
import { joinPath, normalisePath } from "../../../core/paths";
import { holdsUnknown } from "../../../core/text/placeholders";
import type { Fault, Faults, ToolView } from "../../rule";
import type { Subject } from "../../subject";
import { eventsOf, handlersOf } from "./read";

const [PROJECT, PLUGIN] = ["\u0001", "\u0002"];
const PROJECT_VARIABLE =
  /\$(?:\{(?:CLAUDE|GEMINI|CURSOR)_PROJECT_DIR(?::-[^{}]*)?\}|(?:CLAUDE|GEMINI|CURSOR)_PROJECT_DIR\b|\(git rev-parse --show-toplevel\))/g;
const PLUGIN_VARIABLE = /\$(?:\{CLAUDE_PLUGIN_ROOT\}|CLAUDE_PLUGIN_ROOT\b)/g;
/** Such a command does not count on its script, or looks for it elsewhere. */
const IS_GUARDED = /\|\||(?:^|[\s;&])(?:if|test|cd|\[\[?)\s/;
const INTERPRETER = /^(?:(?:ba|z)?sh|node|bun|tsx|python[\d.]*|ruby|perl)$/;

const SAME_AS_PYTHON = /^(?:uv run(?: --script)?|python[\d.]* -u) /;

/** The words of the first command. */
function wordsOf(line: string): string[] {
  const [first = ""] = /^(?:"[^"]*"|'[^']*'|[^"';&|<>\n])*/.exec(line) ?? [];
  const words = (first.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(/["']/g, ""));
  return words.slice(
    Math.max(
      0,
      words.findIndex((word) => !/^\w+=/.test(word)),
    ),
  );
}

/** The script that a handler runs, from the project's or the plugin's folder, if that can be told. */
function scriptOf(
  handler: DataMap,
  command: string,
  isPlugin: boolean,
): { path: string; isProgram: boolean } | undefined {
  const marked = (text: string): string => text.replace(PROJECT_VARIABLE, PROJECT).replace(PLUGIN_VARIABLE, PLUGIN);
  const cwd = typeof handler.cwd === "string" ? handler.cwd : "";
  if (!/^(?:[\w.][\w./-]*)?$/.test(cwd) || IS_GUARDED.test(command) || holdsUnknown(command)) return undefined;
  const [program = "", argument = ""] = isStringList(handler.args)
    ? [command, ...handler.args].map(marked)
    : wordsOf(marked(command).replace(SAME_AS_PYTHON, "python "));
  const isProgram = !INTERPRETER.test(program);
  const word = isProgram ? program : argument;
  const anchor = `${isPlugin ? PLUGIN : PROJECT}/`;
  // A plugin's relative path starts in its user's project.
  const path = word.startsWith(anchor) ? word.slice(anchor.length) : isPlugin || !word.includes("/") ? "" : word;
  // Node finds a file without its extension.
  if (!/^[\w.][\w./ @+-]*$/.test(path) || path.includes("node_modules/") || (!isProgram && !/\.\w+$/.test(path)))
    return undefined;
  return {
    path: normalisePath(joinPath(word === path ? cwd : "", path)),
    isProgram,
  };
}

function faultOf(handler: DataMap, { tool }: Subject, view: ToolView): Fault | false {
  const key = ["bash", "command"].find((each) => typeof handler[each] === "string");
  const script = key && scriptOf(handler, String(handler[key]), view.isPlugin);
  if (!key || !script || view.isOutside(script.path)) return false;
  const { path, isProgram } = script;
  // Older versions of Cursor start in the folder of hooks.json.
  const places = view.isPlugin ? [path] : [...view.upwards(path), ...(tool === "cursor" ? [`.cursor/${path}`] : [])];
  const found = places.find((each) => view.exists(each));
  const common = { at: markOf(handler, key)?.()?.value, effect: "will fail to run the hook", dependsOn: found ?? path };
  if (found === undefined)
    return (
      view.isAbsent(path) && {
        ...common,
        absent: path,
        what: `the script ${path} does not exist`,
        cure: "Correct the path, or add the script.",
      }
    );
  return (
    isProgram &&
    view.isExecutable(found) === false &&
    !/\.(?:cmd|bat|ps1|exe)$/.test(path) && {
      ...common,
      what: `the script ${path} is not executable`,
      cure: "Run `chmod +x` on it and commit that, or put its interpreter before it.",
    }
  );
}

export function scriptFaults(subject: Subject, view: ToolView): Faults {
  return eventsOf(subject)
    ?.events.flatMap(handlersOf)
    .map((handler) => faultOf(handler, subject, view));
}
