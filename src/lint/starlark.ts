import { libraries } from "../core/libraries";

/** An argument that is written out. What only running the file would tell has no `value`. */
export interface Argument {
  readonly name: string | undefined;
  readonly at: number;
  readonly value?: unknown;
}

export interface Call {
  readonly at: number;
  readonly args: readonly Argument[];
  readonly isClosed: boolean;
}

interface Token {
  readonly text: string;
  readonly at: number;
}

const TOKEN = /#.*|r?(?:"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*')|[\w.]+|\S/g;
const OPERATOR_WORDS = /^(?:and|or|not|in|if|elif|else|for|return|lambda)$/;

const isString = ({ text }: Token): boolean => text.length > 1 && /["']$/.test(text);
const isOperand = (token: Token): boolean =>
  isString(token) || (/^\w/.test(token.text) && !OPERATOR_WORDS.test(token.text));

function tokensOf(text: string): Token[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: token, index }) => ({ text: token, at: index })).filter(
    (token) => !token.text.startsWith("#"),
  );
}

/** Where a quote is left open, or ends a string in the middle of a word. */
export function findStrayQuote(text: string): number | undefined {
  return tokensOf(text).find((token, index, all) => {
    const next = all[index + 1];
    const touchesNext = next?.at === token.at + token.text.length;
    return /^["']$/.test(token.text) || (touchesNext && isString(token) && isOperand(next));
  })?.at;
}

function argumentOf(tokens: readonly Token[]): Argument[] {
  const [first, second] = tokens;
  if (!first) return [];
  const isNamed = second?.text === "=";
  const json = tokens
    .slice(isNamed ? 2 : 0)
    .map((token) => (isString(token) ? JSON.stringify(token.text.replace(/^r?["']+|["']+$/g, "")) : token.text))
    .join(" ");
  const errors: [] = [];
  const value: unknown = libraries.jsonc().parse(json, errors, { allowTrailingComma: true });
  return [{ name: isNamed ? first.text : undefined, at: first.at, ...(errors.length === 0 && { value }) }];
}

/** The calls of one function in a Starlark file, the language of Codex's rules. */
export function callsOf(text: string, name: string): Call[] {
  const calls: { at: number; args: Token[][] }[] = [];
  let depth = 0;
  tokensOf(text).forEach((token, index, all) => {
    const before = all[index - 1];
    if (depth === 0) {
      if (token.text !== "(" || before?.text !== name) return;
      calls.push({ at: before.at, args: [[]] });
      depth = 1;
      return;
    }
    depth += /^[([{]$/.test(token.text) ? 1 : /^[)\]}]$/.test(token.text) ? -1 : 0;
    if (depth === 1 && token.text === ",") calls.at(-1)?.args.push([]);
    else if (depth > 0) calls.at(-1)?.args.at(-1)?.push(token);
  });
  return calls.map(({ at, args }, index) => ({
    at,
    args: args.flatMap(argumentOf),
    isClosed: depth === 0 || index < calls.length - 1,
  }));
}
