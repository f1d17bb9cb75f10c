import { lazy, remember } from "../lazy";

const ASSIGNMENT = /^((?:export +|override +)*)([\w-]+)[ \t]*[:?+!]{0,2}=[ \t]*((?:.*\\\r?\n)*.*)/gm;
const MACRO = /^((?:export +|override +)*)define +([\w-]+).*\r?\n([^]{0,20000}?)^endef/gm;
const USE = /\$[({]([\w-]+)[)}]|\{\{ *([\w-]+) *\}\}/g;
/** From the use of a variable or a function to the end of its line. */
const ANY_USE = /\$[({][^\n]*|\{\{[^\n]*/g;
const LONGEST_VALUE = 2000;
const LONGEST_TEXT = 100_000;
const DEEPEST = 4;

/** The variables of a Makefile or a justfile. */
export class Variables {
  /** With every value that each is given, since a condition may choose among them. */
  private readonly values = lazy(() => {
    const values = new Map<string, string[]>();
    for (const [, , name = "", value = ""] of this.assignments())
      remember(values, name, () => []).push(value.trim().slice(0, LONGEST_VALUE));
    return values;
  });
  private readonly assignments = lazy(() => [...this.text.matchAll(ASSIGNMENT), ...this.text.matchAll(MACRO)]);

  /** What every recipe finds in its environment. */
  readonly exported = lazy(() => {
    const isAll = /^(?:export\s*$|set export\b|\.EXPORT_ALL_VARIABLES)/m.test(this.text);
    const named = new Set(this.text.match(/(?<=^export )[\w ]+$/gm)?.flatMap((names) => names.split(" ")));
    return this.assignments()
      .filter(([, lead = "", name = ""]) => isAll || lead.includes("export") || named.has(name))
      .map(([, , name, value]) => `${name}=${value}`)
      .join("\n");
  });

  constructor(private readonly text: string) {}

  allValues(): string[] {
    return [...this.values().values()].flat();
  }

  /** With the values in the place of the plain uses. */
  filled(written: string, depth = 0): string {
    if (depth > DEEPEST || written.length > LONGEST_TEXT) return written;
    const valueOf = (all: string, a?: string, b?: string): string =>
      this.values()
        .get(a ?? b ?? "")
        ?.join(" ")
        .slice(0, LONGEST_VALUE) ?? all;
    return this.filled(written.replace(USE, valueOf), depth + 1);
  }

  /** The same, followed by the values of the variables that its functions may use. */
  withAllUsed(written: string): string {
    const parts = new Set([this.filled(written)]);
    for (const part of parts)
      for (const word of part
        .match(ANY_USE)
        ?.join(" ")
        .match(/[\w-]+/g) ?? [])
        for (const value of this.values().get(word) ?? []) parts.add(value);
    return [...parts].join("\n");
  }

  /** Whether it uses one that this file does not set. */
  hasStranger(text: string): boolean {
    return Array.from(
      text.matchAll(/\$[({](?:call +)?([\w-]+)[,:)}]|\{\{ *([\w-]+)/g),
      ([, a, b]) => a ?? b ?? "",
    ).some((name) => !this.values().has(name) && !/^(?:MAKE|CURDIR)$/.test(name));
  }
}
