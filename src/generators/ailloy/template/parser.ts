import { didYouMean } from "../../../core/text/wording";
import { type Token, tokenise } from "./lexer";
import { characterOf, numberOf, stringOf } from "./literals";
import {
  type Branching,
  type Command,
  type Node,
  type Operand,
  type Pipeline,
  type Span,
  type Template,
  TemplateError,
} from "./syntax";

export interface ParseOptions {
  readonly functions: readonly string[];
  /** These are told how many tokens there are so far, and how deep each block lies, so that they can refuse. */
  readonly onToken: (count: number, span: Span) => void;
  readonly onDepth: (depth: number, span: Span) => void;
}

const KEYWORDS = ["if", "else", "end", "range", "with", "define", "block", "template"];
const CONSTANTS = new Map([
  ["true", true],
  ["false", false],
  ["nil", null],
]);

class Parser {
  readonly defined = new Map<string, readonly Node[]>();
  private at = 0;
  private depth = 0;
  /** The variables in scope, each with the number of its declarations. */
  private variables = new Map([["$", 1]]);
  private declared: string[] = [];

  constructor(
    private readonly text: string,
    private readonly tokens: readonly Token[],
    private readonly options: ParseOptions,
  ) {}

  document(): Node[] {
    const nodes = this.list();
    const stray = this.peek(1);
    if (this.peek().kind !== "end")
      throw new TemplateError(
        `unexpected {{${this.keyword()}}}`,
        stray,
        "Remove it, or open the block that it belongs to.",
      );
    return nodes;
  }

  /** The token `ahead` places on, not counting spaces. */
  private peek(ahead = 0): Token {
    let index = this.at;
    for (let left = ahead; this.tokens[index]?.kind === "space" || left-- > 0;) index++;
    return this.tokens[index] ?? { kind: "end", text: "", start: this.text.length, end: this.text.length };
  }

  private next(): Token {
    const token = this.peek();
    this.at += this.tokens[this.at]?.kind === "space" ? 2 : 1;
    return token;
  }

  private unexpected(token: Token, context: string): never {
    throw new TemplateError(
      `unexpected ${token.kind === "end" ? "end of file" : JSON.stringify(token.text.trim().slice(0, 40))} in ${context}`,
      token,
    );
  }

  private close(context: string): number {
    const token = this.next();
    return token.kind === "close" ? token.end : this.unexpected(token, context);
  }

  /** The keyword that the next action starts with, if any. */
  private keyword(): string | undefined {
    const { kind, text } = this.peek(1);
    return this.peek().kind === "open" && kind === "word" && KEYWORDS.includes(text) ? text : undefined;
  }

  private nested<T>(span: Span, parse: () => T): T {
    this.options.onDepth(++this.depth, span);
    const result = parse();
    this.depth--;
    return result;
  }

  private list(): Node[] {
    const nodes: Node[] = [];
    for (
      let keyword = this.keyword();
      this.peek().kind !== "end" && keyword !== "end" && keyword !== "else";
      keyword = this.keyword()
    ) {
      const { kind, start, end } = this.next();
      if (kind === "text") nodes.push({ kind, start, end });
      else if (keyword === undefined)
        nodes.push({ kind: "action", start, pipeline: this.pipeline("a command"), end: this.close("a command") });
      else nodes.push(...this.block(start, this.next()));
    }
    return nodes;
  }

  private block(start: number, word: Token): Node[] {
    const keyword = word.text;
    if (keyword === "if" || keyword === "with" || keyword === "range") return [this.branching(start, keyword)];
    const nameToken = this.next();
    const name =
      nameToken.kind === "string"
        ? stringOf(nameToken)
        : this.unexpected(nameToken, `${keyword}, which needs a quoted name`);
    if (keyword === "define" && this.depth > 0)
      throw new TemplateError("define inside another block", word, "Move it to the top level.");
    const hasPipeline = keyword === "block" || (keyword === "template" && this.peek().kind !== "close");
    const node = {
      kind: "template",
      name,
      start,
      pipeline: hasPipeline ? this.pipeline(keyword) : undefined,
      end: this.close(keyword),
    } as const;
    if (keyword !== "template") this.definition(node, keyword);
    return keyword === "define" ? [] : [node];
  }

  private definition(opening: Span & { name: string }, keyword: string): void {
    const outer = [this.variables, this.declared] as const;
    this.variables = new Map([["$", 1]]);
    this.declared = [];
    const body = this.nested(opening, () => this.list());
    this.end(opening, keyword);
    [this.variables, this.declared] = outer;
    const isBlank = (nodes: readonly Node[]): boolean =>
      nodes.every(({ kind, start, end }) => kind === "text" && this.text.slice(start, end).trim() === "");
    const earlier = this.defined.get(opening.name);
    if (!earlier || isBlank(earlier)) this.defined.set(opening.name, body);
    else if (!isBlank(body))
      throw new TemplateError(`template "${opening.name}" is defined twice`, opening, "Rename one of them.");
  }

  private end(opening: Span, keyword: string): void {
    if (this.peek().kind === "end")
      throw new TemplateError(`this ${keyword} is never closed: unexpected EOF`, opening, "Add {{end}}.");
    if (this.keyword() !== "end") this.unexpected(this.peek(1), keyword);
    this.next();
    this.next();
    this.close("end");
  }

  private branching(start: number, kind: Branching["kind"]): Branching {
    const outerCount = this.declared.length;
    const opening = { kind, start, pipeline: this.pipeline(kind), end: this.close(kind) };
    const node = this.nested(opening, () => ({ ...opening, body: this.list(), otherwise: this.otherwise(opening) }));
    for (const name of this.declared.splice(outerCount)) this.variables.set(name, (this.variables.get(name) ?? 0) - 1);
    return node;
  }

  /** Everything from an `else`, if there is one, through the `end`. */
  private otherwise(opening: Span & { kind: Branching["kind"] }): Node[] {
    const { kind } = opening;
    let nodes: Node[] = [];
    if (this.keyword() === "else") {
      const { start } = this.next();
      this.next();
      // `else if` opens a block that shares this one's `end`.
      if (kind !== "range" && this.peek().kind === "word" && this.peek().text === kind && this.next())
        return [this.branching(start, kind)];
      this.close("else");
      nodes = this.list();
    }
    this.end(opening, kind);
    return nodes;
  }

  private declarations(context: string): Pick<Pipeline, "variables" | "assigns"> {
    const isPair = this.peek(1).text === "," && this.peek(2).kind === "variable";
    const operator = this.peek(isPair ? 3 : 1);
    if (this.peek().kind !== "variable" || operator.kind !== "symbol" || !operator.text.endsWith("="))
      return { variables: [], assigns: false };
    if (isPair && context !== "range") throw new TemplateError(`too many declarations in ${context}`, this.peek(1));
    const variables = Array.from({ length: isPair ? 4 : 2 }, () => this.next())
      .filter(({ kind }) => kind === "variable")
      .map(({ text }) => text);
    for (const name of variables) this.variables.set(name, (this.variables.get(name) ?? 0) + 1);
    this.declared.push(...variables);
    return { variables, assigns: operator.text === "=" };
  }

  private pipeline(context: string): Pipeline {
    const declared = this.declarations(context);
    const commands: Command[] = [];
    const isOver = (): boolean => this.peek().kind === "close" || this.peek().text === ")";
    while (!isOver()) {
      const command: [Operand, ...Operand[]] = [this.operand(context)];
      while (!isOver() && this.peek().text !== "|") {
        if (this.tokens[this.at]?.kind !== "space") this.unexpected(this.peek(), "an operand");
        command.push(this.operand(context));
      }
      const [first] = command;
      if (commands.length > 0 && (first.kind === "literal" || (first.kind === "dot" && first.fields.length === 0))) {
        throw new TemplateError(
          `non executable command in pipeline stage ${commands.length + 1}`,
          first,
          "Put a function after |.",
        );
      }
      commands.push(command);
      if (this.peek().text === "|") this.next();
    }
    if (commands.length === 0) throw new TemplateError(`missing value for ${context}`, this.peek());
    return { ...declared, commands };
  }

  private operand(context: string): Operand {
    const token = this.next();
    const { kind, text, start, end } = token;
    const chain = (first: string[] = []): { fields: string[]; start: number; end: number } => {
      const fields = [...first];
      while (this.tokens[this.at]?.kind === "field") fields.push(this.next().text.slice(1));
      return { fields, start, end: this.tokens[this.at - 1]?.end ?? end };
    };
    if (kind === "field") return { kind: "dot", ...chain([text.slice(1)]) };
    if (kind === "dot") return { kind: "dot", fields: [], start, end };
    if (kind === "string" || kind === "char" || kind === "number") {
      return {
        kind: "literal",
        start,
        end,
        value: { string: stringOf, char: characterOf, number: numberOf }[kind](token),
      };
    }
    if (kind === "variable") {
      if (!this.variables.get(text))
        throw new TemplateError(
          `undefined variable "${text}"`,
          token,
          `Declare it with {{${text} := ...}} in an enclosing block.`,
        );
      return { kind, name: text, ...chain() };
    }
    if (text === "(") {
      const pipeline = this.nested(token, () => this.pipeline("parentheses"));
      if (this.next().text !== ")") throw new TemplateError("unclosed left paren", token, "Add ).");
      return { kind: "group", pipeline, ...chain() };
    }
    if (kind !== "word" || KEYWORDS.includes(text)) return this.unexpected(token, context);
    if (CONSTANTS.has(text)) return { kind: "literal", start, end, value: CONSTANTS.get(text) };
    if (this.options.functions.includes(text)) return { kind: "function", name: text, start, end };
    const remedy = `${didYouMean(text, this.options.functions)}A value needs a leading dot here: .${text.slice(0, 40)}`;
    throw new TemplateError(`function "${text.slice(0, 80)}" not defined`, token, remedy);
  }
}

/** The tree of a template in the language of Go's `text/template`, or a `TemplateError` that has a place. */
export function parseTemplate(text: string, options: ParseOptions): Template {
  const parser = new Parser(text, tokenise(text, options.onToken), options);
  return { nodes: parser.document(), defined: parser.defined };
}
