import { unframed } from "../../core/diagnostic";
import { enforce } from "../../core/limits";
import { joinPath } from "../../core/paths";
import { TASK_RUNNERS } from "../../core/tasks/runners";
import type { Traced } from "../../core/text/traced";
import { namesInPiece } from "../kinds";
import type { Name } from "./name";
import { unquoted } from "./words";

const TOKEN =
  /\\\r?\n|#[^\n]*|<<-?\s*["']?(\w+)["']?|[\n;|&()]|\d?[<>]+|(?:\$\([^)\n]*\)|"[^"\n]*"|'[^'\n]*'|\\.|[^\s;|&()<>"'\\])+/g;
/** What may stand before the program: a prompt, an assignment, a keyword or a wrapper. */
const PREFIX = /^(?:[$%!]|\w+=.*|sudo|time|env|exec|corepack|then|do|else|if)$/;
const PROGRAM =
  /^(?:\$ )?(?:\.{1,2}\/\S+|cd|cat|source|bash|sh|node|npx|bunx|deno|tsx|python3?|pytest|uv|poetry|ruby|go|cargo|docker|flutter)(?: |$)/;
const LONGEST_FOLDER = 500;

/** For text that is not marked as shell. */
export function looksLikeCommand(line: string): boolean {
  const text = line.trim();
  if (/^(?:make|just) (?:sure|it|a|an|the|them|this|use|like) /.test(text)) return false;
  return PROGRAM.test(text) || TASK_RUNNERS.has(text.split(" ").find((word) => !PREFIX.test(word)) ?? "");
}

function createdNames(word: Traced): Name[] {
  return namesInPiece({ style: "word", text: word }).map((name) => ({ ...name, excuse: "created" }));
}

/** Each command's names, from the folder that the commands before it went to. A test for a file counts if the script uses it too. */
function namesInTurn(commands: readonly Traced[][]): Name[] {
  let folder: string | undefined;
  const names = commands.flatMap((words) => {
    const own = namesInCommand(words).map((name) => (name.isAnchored ? name : { ...name, folder }));
    if (words[0]?.text === "cd")
      folder = own[0] && joinPath(own[0].folder ?? "", own[0].value).slice(0, LONGEST_FOLDER);
    return own;
  });
  const used = new Set(names.filter(({ excuse }) => !excuse).map(({ value }) => value));
  return names.map((name) =>
    name.excuse === "example" && used.has(name.value) ? { ...name, excuse: undefined } : name,
  );
}

/** The names in one command, given as its words. */
export function namesInCommand(words: readonly Traced[]): Name[] {
  const start = words.findIndex(({ text }) => !PREFIX.test(text));
  const [program, ...args] = start === -1 ? [] : words.slice(start);
  if (!program) return [];
  const isShell = /^(?:ba|z)?sh$/.test(program.text);
  const scripts = args.filter((_, at) => isShell && /^-\w*c$/.test(args[at - 1]?.text ?? ""));
  return [
    ...scripts.flatMap(namesInShell),
    ...namesInPiece({ style: "command", program, args: args.filter((word) => !scripts.includes(word)) }),
  ];
}

export function namesInShell(script: Traced): Name[] {
  for (const line of script.text.split("\n")) enforce("commandLine", line.length, () => unframed(script.origin));
  const commands: Traced[][] = [[]];
  const made: Name[] = [];
  let [isWritten, heredoc, isInHeredoc] = [false, "", false];
  for (const { 0: token, 1: delimiter, index } of script.text.matchAll(TOKEN)) {
    if (isInHeredoc) [heredoc, isInHeredoc] = token === heredoc ? ["", false] : [heredoc, true];
    else if (delimiter !== undefined) heredoc = delimiter;
    else if (/^[\n;|&()]$/.test(token)) {
      commands.push([]);
      [isWritten, isInHeredoc] = [false, token === "\n" && heredoc !== ""];
    } else if (/^\d?[<>]/.test(token)) isWritten = token.includes(">");
    else if (!/^(?:#|\\\r?\n)/.test(token)) {
      const word = unquoted(script.slice(index, index + token.length));
      if (isWritten) made.push(...createdNames(word));
      else commands.at(-1)?.push(word);
      isWritten = false;
    }
  }
  return [...made, ...namesInTurn(commands)];
}
