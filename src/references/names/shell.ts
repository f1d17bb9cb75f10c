import type { Command, SyntaxNode, Word } from "unbash";
import { unframed } from "../../core/diagnostic";
import { libraries } from "../../core/libraries";
import { enforce } from "../../core/limits";
import { Traced } from "../../core/text/traced";
import { commandsIn } from "./command";
import type { Piece, Place } from "./piece";
import { entering, NOWHERE, SCRATCH } from "./places";
import { unquoted } from "./words";

/** The fields in which a node has others, in the order of the text. A here-document's body is none. */
const CHILDREN =
  "clause then elif else commands command wordlist items body expression operands operand left right prefix name suffix value parts script redirects".split(
    " ",
  );
/** To a shell, `<file>` would be two redirections. */
const PLACEHOLDER = /<([\w"'][^<>\n]{0,80})(?<! )>/g;
const SHELL = /^(?:ba|z)?sh$/;
const DEEPEST = 100;

function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const fields = node as unknown as Record<string, unknown>;
  return CHILDREN.flatMap((key) => (key === "redirects" && node.type === "Command" ? [] : fields[key])).filter(
    (child): child is SyntaxNode => typeof child === "object" && child !== null && "type" in child,
  );
}

/** Goes through one script in order, and keeps track of the folder that it is in. */
class ScriptReader {
  readonly pieces: Piece[] = [];
  private lastCd: number | undefined;
  private readonly pushed: (Place | undefined)[] = [];

  constructor(
    private readonly script: Traced,
    private place: Place | undefined,
  ) {}

  read(): void {
    const text = this.script.text.replace(PLACEHOLDER, (all) => "_".repeat(all.length)).replaceAll("\\\r\n", " \\\n");
    const { parse } = libraries.shell();
    const whole = parse(text.replaceAll("\r", " "));
    if (!whole.errors?.length) return this.visit(whole, 0, 0);
    // Examples are seldom whole scripts, and one stray quote would hide all that follows.
    for (const { 0: line, index } of text.matchAll(/^(?:.*\\\n)*.+/gm)) this.visit(parse(line), index, 0);
  }

  private visit(node: SyntaxNode, offset: number, depth: number): void {
    // A script in escaped backticks has offsets of its own.
    if (depth > DEEPEST || node.type === "HereDoc" || (node.type === "Script" && node.source !== undefined)) return;
    const { place } = this;
    const wordOf = ({ pos, end }: Pick<Word, "pos" | "end">): Traced =>
      unquoted(this.script.slice(offset + pos, offset + end));
    if (node.type === "Redirect" && node.target)
      this.pieces.push({ style: node.operator.includes(">") ? "output" : "word", text: wordOf(node.target), place });
    if (node.type === "TestUnary")
      this.pieces.push({ style: "command", program: Traced.plain("test"), args: [wordOf(node.operand)], place });
    if (node.type === "Assignment" && node.value.type === "Word")
      this.pieces.push({ style: "word", text: wordOf(node.value), place });
    if (node.type === "For")
      for (const word of node.wordlist ?? []) this.pieces.push({ style: "word", text: wordOf(word), place });
    for (const child of childrenOf(node)) this.visit(child, offset, depth + 1);
    if (node.type === "Command") this.run(node, offset, wordOf);
    if (node.type === "Subshell" || node.type === "CommandExpansion") this.place = place;
  }

  private run({ name, args, pos }: Command, offset: number, wordOf: (word: Pick<Word, "pos" | "end">) => Traced): void {
    const { place } = this;
    const pieces = name ? piecesInCommand([name, ...args].map(wordOf), this.place) : [];
    const [first] = pieces;
    const program = pieces.length === 1 && first?.style === "command" ? first : undefined;
    if (program?.program.text === "pushd") this.pushed.push(place);
    if (program?.program.text === "popd") this.place = this.pushed.pop();
    if (program && /^(?:cd|pushd)$/.test(program.program.text)) {
      const isNewLine = this.script.text.slice(this.lastCd ?? Infinity, offset + pos).includes("\n");
      const target = program.args.find(({ text }) => !/^-[LP-]$/.test(text))?.text;
      this.place = target === undefined ? NOWHERE : entering(this.place, target, isNewLine);
      this.lastCd = offset + pos;
    }
    if (place !== SCRATCH) for (const piece of pieces) this.pieces.push(piece);
  }
}

/** One command, given as its words. */
export function piecesInCommand(words: readonly Traced[], from: Place | undefined): Piece[] {
  return commandsIn(words, from).flatMap((command): Piece[] => {
    const { program, args, place } = command;
    const scripts = args.filter((_, at) => SHELL.test(program.text) && /^-\w*c$/.test(args[at - 1]?.text ?? ""));
    return [
      ...scripts.flatMap((script) => piecesInShell(script, place)),
      { ...command, args: args.filter((word) => !scripts.includes(word)) },
    ];
  });
}

export function piecesInShell(script: Traced, from?: Place): Piece[] {
  for (const line of script.text.split("\n")) enforce("commandLine", line.length, () => unframed(script.origin));
  const reader = new ScriptReader(script, from);
  reader.read();
  return reader.pieces;
}
