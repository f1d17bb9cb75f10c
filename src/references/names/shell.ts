import { joinPath } from "../../core/paths";
import type { Traced } from "../../core/text/traced";
import { type Name, pathName } from "./name";
import { isRunner, namesRunBy } from "./runners";

const TOKEN =
  /\\\r?\n|#[^\n]*|<<-?\s*["']?(\w+)["']?|[\n;|&()]|\d?[<>]+|(?:\$\([^)\n]*\)|"[^"\n]*"|'[^'\n]*'|\\.|[^\s;|&()<>"'\\])+/g;
/** What may stand before the program: a prompt, an assignment, a keyword or a wrapper. */
const PREFIX = /^(?:[$%!]|\w+=.*|sudo|time|env|exec|corepack|then|do|else|if)$/;
/** These take their operands as text, make them, or do not need them to exist. */
const NEEDS_NOTHING = /^(?:echo|printf|mkdir|touch|tee|rm|rmdir|gh|curl|wget|export)$/;
const TESTS = /^(?:test|\[\[?)$/;
const MAKES_ALL = /^(?:mkdir|touch|tee)$/;
const MAKES_LAST = /^(?:cp|mv|ln)$/;
const TAKES_OUTPUT =
  /^(?:-o|--out(?:put|dir|file|-dir|put-dir|put-file)?|-m|--message|--exclude|--ignore|-name|-path)$/i;
const GIT_ON_FILES = /^(?:add|diff|log|blame|restore)$/;
const PROGRAM =
  /^(?:\$ )?(?:\.{1,2}\/\S+|cd|cat|source|bash|sh|node|npx|bunx|deno|tsx|python3?|pytest|uv|poetry|ruby|go|cargo|docker|flutter)(?: |$)/;
const LONGEST_COMMAND = 10_000;

/** For text that is not marked as shell. */
export function looksLikeCommand(line: string): boolean {
  const text = line.trim();
  if (/^(?:make|just) (?:sure|it|a|an|the|them|this|use|like) /.test(text)) return false;
  return PROGRAM.test(text) || isRunner(text.split(" ").find((word) => !PREFIX.test(word)) ?? "");
}

function unquoted(word: Traced): Traced {
  return /^(["'])[^"']*\1$/.test(word.text) ? word.slice(1, word.text.length - 1) : word;
}

function pathsIn(program: string, args: readonly Traced[]): Name[] {
  if (NEEDS_NOTHING.test(program) || (program === "git" && !GIT_ON_FILES.test(args[0]?.text ?? ""))) return [];
  return (MAKES_LAST.test(program) ? args.slice(0, -1) : args).flatMap((word, at) => {
    const [option = ""] = /^--?[\w-]+=/.exec(word.text) ?? [];
    const before = option.slice(0, -1) || (args[at - 1]?.text ?? "");
    if (TAKES_OUTPUT.test(before)) return [];
    if (/^-\w*c$/.test(before) && /^(?:ba|z)?sh$/.test(program)) return namesInShell(word);
    const names = pathName(unquoted(word.slice(option.length)), "word");
    return program === "cd"
      ? names.map((name) => ({ ...name, isPlainWord: false }))
      : names.filter(({ isPlainWord }) => !isPlainWord);
  });
}

function createdName(word: Traced): Name[] {
  return pathName(word, "word").map((name) => ({ ...name, excuse: "created" }));
}

/** Each command's names, from the folder that the commands before it went to. A test for a file counts if the script uses it too. */
function namesInTurn(commands: readonly Traced[][]): Name[] {
  let folder: string | undefined;
  const names = commands.flatMap((words) => {
    const own = namesInCommand(words).map((name) => (name.isAnchored ? name : { ...name, folder }));
    if (words[0]?.text === "cd") folder = own[0] && joinPath(own[0].folder ?? "", own[0].value);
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
  const own = program.text.includes("/") ? pathName(program, "word") : [];
  const made = MAKES_ALL.test(program.text) ? args : MAKES_LAST.test(program.text) ? args.slice(-1) : [];
  const read = pathsIn(program.text, args).map((name): Name =>
    TESTS.test(program.text) ? { ...name, excuse: "example" } : name,
  );
  return [
    ...own,
    ...namesRunBy(program.text, args),
    ...read,
    ...made.filter(({ text }) => !text.endsWith("/")).flatMap(createdName),
  ];
}

export function namesInShell(script: Traced): Name[] {
  const commands: Traced[][] = [[]];
  const made: Name[] = [];
  let [isWritten, heredoc, isInHeredoc] = [false, "", false];
  for (const { 0: token, 1: delimiter, index } of script.text.slice(0, LONGEST_COMMAND).matchAll(TOKEN)) {
    if (isInHeredoc) [heredoc, isInHeredoc] = token === heredoc ? ["", false] : [heredoc, true];
    else if (delimiter !== undefined) heredoc = delimiter;
    else if (/^[\n;|&()]$/.test(token)) {
      commands.push([]);
      [isWritten, isInHeredoc] = [false, token === "\n" && heredoc !== ""];
    } else if (/^\d?[<>]/.test(token)) isWritten = token.includes(">");
    else if (!/^(?:#|\\\r?\n)/.test(token)) {
      const word = unquoted(script.slice(index, index + token.length));
      if (isWritten) made.push(...createdName(word));
      else commands.at(-1)?.push(word);
      isWritten = false;
    }
  }
  return [...made, ...namesInTurn(commands)];
}
