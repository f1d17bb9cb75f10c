import { type Span, TemplateError } from "./syntax";

export type TokenKind =
  | "text"
  | "open"
  | "close"
  | "space"
  | "word"
  | "field"
  | "variable"
  | "dot"
  | "string"
  | "char"
  | "number"
  | "symbol"
  | "end";

export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
}

const SPACE = " \t\r\n";
const NAME = String.raw`[\p{L}\p{Nd}_]`;
const DIGITS =
  "(?:0[xX][\\da-fA-F_]*(?:\\.[\\da-fA-F_]*)?(?:[pP][+-]?[\\d_]*)?|0[oObB][\\d_]*|[\\d_]*(?:\\.[\\d_]*)?(?:[eE][+-]?[\\d_]*)?)i?";

/** Tried in order at the current offset. */
const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ["symbol", /:=|[=|(),]/y],
  ["variable", new RegExp(`\\$${NAME}*`, "uy")],
  ["number", new RegExp(`(?=[-+\\d]|\\.\\d)[-+]?${DIGITS}(?:[-+]${DIGITS})?`, "y")],
  ["field", new RegExp(`\\.${NAME}+`, "uy")],
  ["dot", /\./y],
  ["word", new RegExp(`${NAME}+`, "uy")],
];
const NEEDS_TERMINATOR: readonly TokenKind[] = ["variable", "field", "dot", "word"];

function isSpace(character: string): boolean {
  return character !== "" && SPACE.includes(character);
}

class Lexer {
  readonly tokens: Token[] = [];
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly onToken: (count: number, token: Token) => void,
  ) {}

  run(): void {
    const { text } = this;
    while (this.at < text.length) {
      const found = text.indexOf("{{", this.at);
      const open = found === -1 ? text.length : found;
      const trims = text[open + 2] === "-" && isSpace(text.charAt(open + 3));
      let end = open;
      while (trims && end > this.at && isSpace(text.charAt(end - 1))) end--;
      if (end > this.at) this.emit("text", end);
      this.at = open;
      if (found === -1) break;
      const inside = open + (trims ? 4 : 2);
      if (text.startsWith("/*", inside)) this.comment(inside);
      else this.action(inside);
    }
    this.emit("end", this.at);
  }

  private emit(kind: TokenKind, end: number): void {
    const token = { kind, start: this.at, end, text: kind === "text" ? "" : this.text.slice(this.at, end) };
    this.onToken(this.tokens.push(token), token);
    this.at = end;
  }

  private fail(message: string, start = this.at, remedy?: string): never {
    throw new TemplateError(message, { start, end: Math.min(this.text.length, start + 2) }, remedy);
  }

  /** The length of the closing delimiter at the current offset, with its trim marker. */
  private closing(): number {
    if (isSpace(this.text.charAt(this.at)) && this.text.startsWith("-}}", this.at + 1)) return 4;
    return this.text.startsWith("}}", this.at) ? 2 : 0;
  }

  private skipTrimmed(closing: number): void {
    while (closing === 4 && isSpace(this.text.charAt(this.at))) this.at++;
  }

  private comment(inside: number): void {
    const start = this.at;
    const end = this.text.indexOf("*/", inside + 2);
    if (end === -1) this.fail("unclosed comment", start, "End it with */}}.");
    this.at = end + 2;
    const closing = this.closing();
    if (closing === 0) this.fail("comment ends before closing delimiter", end, "Write */}} with no space between.");
    this.at += closing;
    this.skipTrimmed(closing);
  }

  private action(inside: number): void {
    const start = this.at;
    this.emit("open", inside);
    while (this.closing() === 0) {
      if (this.at >= this.text.length)
        this.fail("unclosed action", start, 'End it with }}, or write {{"{{"}} for literal braces.');
      this.token();
    }
    const closing = this.closing();
    this.emit("close", this.at + closing);
    this.skipTrimmed(closing);
  }

  private token(): void {
    const { text, at } = this;
    const character = text.charAt(at);
    if (isSpace(character)) {
      let end = at + 1;
      while (isSpace(text.charAt(end)) && !text.startsWith("-}}", end + 1)) end++;
      return this.emit("space", end);
    }
    if ("\"'`".includes(character)) return this.quoted(character);
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = at;
      if (!pattern.test(text)) continue;
      this.emit(kind, pattern.lastIndex);
      const next = text.charAt(this.at);
      const isEnded = next === "" || isSpace(next) || ".,|:)(".includes(next) || text.startsWith("}}", this.at);
      if (NEEDS_TERMINATOR.includes(kind) && !isEnded)
        this.fail(
          `bad character ${JSON.stringify(next)}`,
          this.at,
          'For a key with such characters, write index .map "key".',
        );
      if (kind === "number" && /[\p{L}\p{Nd}_]/u.test(next)) this.fail("bad number syntax", at);
      return;
    }
    this.fail(`unexpected ${JSON.stringify(character)} in an action`);
  }

  private quoted(quote: string): void {
    const { text } = this;
    let end = this.at + 1;
    for (; text[end] !== quote; end++) {
      if (quote !== "`" && text[end] === "\\") end++;
      if (end >= text.length || (quote !== "`" && text[end] === "\n"))
        this.fail("unterminated quoted string", this.at, `Close it with ${quote}.`);
    }
    this.emit(quote === "'" ? "char" : "string", end + 1);
  }
}

/** Comments and the white space that trim markers remove give no tokens. */
export function tokenise(text: string, onToken: (count: number, span: Span) => void): Token[] {
  const lexer = new Lexer(text, onToken);
  lexer.run();
  return lexer.tokens;
}
