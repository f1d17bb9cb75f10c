import { parseArgs } from "node:util";
import { fail } from "../core/diagnostic";
import { didYouMean } from "../core/text/wording";
import { splitNames } from "../project/variables";
import { type CommandName, type CommandRow, COMMANDS, type Flag, type FlagName, FLAGS } from "./commands";

export interface Call {
  readonly command: CommandName;
  readonly operand: string | undefined;
  readonly format: string;
  readonly allowEnv: readonly string[];
  has(flag: FlagName): boolean;
  value(flag: FlagName): string | undefined;
}

export type Request = { readonly help: CommandName | undefined } | { readonly version: true } | Call;

export function usageError(message: string, remedy = ""): never {
  return fail("usage", undefined, message, `${remedy}Run \`agloom-drift --help\` for the commands and options.`);
}

/** The value of a flag that takes one of a few words. */
export function choiceOf<T extends string>(call: Call, flag: FlagName, choices: readonly T[]): T | undefined {
  const wanted = call.value(flag);
  if (wanted === undefined) return undefined;
  return (
    choices.find((each) => each === wanted) ??
    usageError(`--${flag} cannot be "${wanted}"`, `${didYouMean(wanted, choices)}Use one of ${choices.join(", ")}. `)
  );
}

function isCommand(word: string | undefined): word is CommandName {
  return word !== undefined && Object.hasOwn(COMMANDS, word);
}

export function parseArguments(args: readonly string[]): Request {
  const options = Object.fromEntries(
    Object.entries<Flag>(FLAGS).map(([name, { value }]) => [name, { type: value ? "string" : "boolean" } as const]),
  );
  const { tokens, positionals } = parseArgs({
    args: [...args],
    options,
    strict: false,
    allowPositionals: true,
    tokens: true,
  });
  const flags = tokens.flatMap((token) => (token.kind === "option" ? [token] : []));
  const [word, operand, extra] = positionals;
  if (word === "help") return { help: isCommand(operand) ? operand : undefined };
  if (flags.some(({ name }) => name === "help" || name === "h")) return { help: isCommand(word) ? word : undefined };
  if (flags.some(({ name }) => name === "version" || name === "v")) return { version: true };
  if (word === undefined) usageError("no command was given", "`agloom-drift check` checks the current folder. ");
  if (!isCommand(word)) usageError(`unknown command "${word}"`, didYouMean(word, Object.keys(COMMANDS)));

  const row: CommandRow = COMMANDS[word];
  for (const { name, rawName, value, inlineValue } of flags) {
    const flag: Flag | undefined = row.flags.some((known) => known === name) ? FLAGS[name as FlagName] : undefined;
    if (!flag)
      usageError(
        `${word} has no option ${rawName}`,
        didYouMean(
          rawName,
          row.flags.map((known) => `--${known}`),
        ),
      );
    if (flag.value && (value === undefined || (!inlineValue && value.startsWith("--"))))
      usageError(`${rawName} needs a value`);
    if (!flag.value && value !== undefined) usageError(`${rawName} takes no value`);
  }
  if (operand !== undefined && row.operand === "") usageError(`${word} takes only options, but "${operand}" follows`);
  if (extra !== undefined) usageError(`${word} takes only ${row.operand}, but "${extra}" follows`);
  const values = (flag: FlagName): string[] =>
    flags.filter(({ name }) => name === flag).map(({ value }) => value ?? "");
  const formats = row.formats ?? ["text"];
  const format = values("format").at(-1) ?? formats[0] ?? "";
  if (!formats.includes(format))
    usageError(`unknown format "${format}"`, `${didYouMean(format, formats)}Use one of ${formats.join(", ")}. `);
  return {
    command: word,
    operand,
    format,
    allowEnv: values("allow-env").flatMap(splitNames),
    has: (flag) => values(flag).length > 0,
    value: (flag) => values(flag).at(-1),
  };
}
