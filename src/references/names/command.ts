import { TASK_RUNNERS } from "../../core/tasks/runners";
import { Traced } from "../../core/text/traced";
import type { CommandPiece, Place } from "./piece";
import { entering, NOWHERE } from "./places";
import { unquoted } from "./words";

/** What may stand before the program: a prompt, an assignment, or a wrapper that runs the rest. */
const PREFIX = /^(?:[$%!]|\w+=.*|sudo|time|env|exec|corepack|cross-env|g?timeout|nice|nohup|watch|xvfb-run|xargs)$/;
/** A wrapper's option, or its number of seconds. */
const WRAPPER_OPTION = /^(?:-.*|\d[\d.]*[smh]?|KILL|TERM|INT)$/;
/** These run something else after one of the words below. */
const LAUNCHER = /^(?:uv|poetry|pdm|pipenv|npx|dotenvx?|direnv|op|doppler|infisical|nix|devbox|mise|pnpm|bundle)$/;
const BEFORE_LAUNCHED = /^(?:run|exec|poetry|--[\w-]*|-c|\.|cross-env|\w+=.*)$/;
/** These run the rest on another machine, or in a container. */
const REMOTE = /^(?:ssh |(?:docker|podman|kubectl|docker-compose)(?: compose)? (?:exec|run)\b)/;
const PROGRAM =
  /^(?:\$ )?(?:\.{1,2}[/\\]\S+|cd|cat|source|bash|sh|node|npx|bunx|deno|tsx|python3?|pytest|uv|poetry|ruby|go|cargo|docker|flutter)(?: |$)/;
const SENTENCE = /^(?:make|just|task) (?:sure|it|a|them|this|use|like|is|(?:[a-z]+ ){0,3}(?:an|the|to|your)) /;
/** The options with which a program goes to another folder first. */
const FOLDER_OPTIONS = new Map([
  ...Array.from(TASK_RUNNERS, ([name, { folderOptions }]) => [name, folderOptions] as const),
  ["uv", ["--directory"]],
  ["poetry", ["-C", "--directory"]],
  ["git", ["-C"]],
  ["go", ["-C"]],
]);

function programAt(words: readonly string[]): number {
  return words.findIndex((word, at) => !PREFIX.test(word) && !(at > 0 && WRAPPER_OPTION.test(word)));
}

/** For text that is not marked as shell. */
export function looksLikeCommand(line: string): boolean {
  const text = line.trim();
  if (SENTENCE.test(text)) return false;
  const words = text.split(" ");
  return PROGRAM.test(text) || TASK_RUNNERS.has(words[programAt(words)] ?? "");
}

/** A folder that something is run in, as the command that would go there. */
export function goingTo(folder: Traced, place: Place | undefined): CommandPiece {
  return { style: "command", program: Traced.plain("cd"), args: [folder], place };
}

/** One command, given as its words, and any that it starts. */
export function commandsIn(words: readonly Traced[], from: Place | undefined): CommandPiece[] {
  const [first, option, target] = words;
  if (first?.text === "env" && option?.text === "-C" && target)
    return [goingTo(target, from), ...commandsIn(words.slice(3), entering(from, target.text))];
  const start = programAt(words.map(({ text }) => text));
  const [program, ...all] = start === -1 ? [] : words.slice(start);
  if (!program) return [];
  const launched = LAUNCHER.test(program.text)
    ? all.findIndex(({ text }, at) => TASK_RUNNERS.has(text) && BEFORE_LAUNCHED.test(all[at - 1]?.text ?? program.text))
    : -1;
  const args = launched === -1 ? all : all.slice(0, launched);

  const options = FOLDER_OPTIONS.get(program.text) ?? [];
  const own = args.slice(0, args.findIndex(({ text }) => text === "--") >>> 0);
  const at = own.findIndex(({ text }) => options.includes(text.replace(/=.*|(?<=^-C).+/, "")));
  const valueAt = /^(?:[^=]*=|-C(?=.))/.exec(args[at]?.text ?? "")?.[0].length ?? 0;
  const written = at === -1 ? undefined : valueAt > 0 ? args[at]?.slice(valueAt) : args[at + 1];
  const folder = written && unquoted(written);
  const isRemote = REMOTE.test([program, ...args.slice(0, 2)].map(({ text }) => text).join(" "));
  const place = isRemote ? NOWHERE : folder ? entering(from, folder.text) : from;
  return [
    ...(folder ? [goingTo(folder, from)] : []),
    {
      style: "command",
      program,
      args: folder ? args.toSpliced(at, valueAt > 0 ? 1 : 2) : args,
      place,
      hasFolderOption: folder !== undefined,
    },
    ...(launched === -1 ? [] : commandsIn(all.slice(launched), place)),
  ];
}
