import type { Value } from "./value";

/** Offsets into the template's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Operand = Span &
  (
    | { readonly kind: "literal"; readonly value: Value }
    | { readonly kind: "function"; readonly name: string }
    | { readonly kind: "dot"; readonly fields: readonly string[] }
    | { readonly kind: "variable"; readonly name: string; readonly fields: readonly string[] }
    | { readonly kind: "group"; readonly pipeline: Pipeline; readonly fields: readonly string[] }
  );

export type Command = readonly [Operand, ...Operand[]];

export interface Pipeline {
  readonly variables: readonly string[];
  /** `=` assigns to variables that exist; `:=` declares them. */
  readonly assigns: boolean;
  readonly commands: readonly Command[];
}

export type Branching = Span & {
  readonly kind: "if" | "with" | "range";
  readonly pipeline: Pipeline;
  readonly body: readonly Node[];
  readonly otherwise: readonly Node[];
};

/** The span of a block is its opening action. */
export type Node =
  | Branching
  | (Span & { readonly kind: "text" })
  | (Span & { readonly kind: "action"; readonly pipeline: Pipeline })
  | (Span & { readonly kind: "template"; readonly name: string; readonly pipeline: Pipeline | undefined });

export interface Template {
  readonly nodes: readonly Node[];
  readonly defined: ReadonlyMap<string, readonly Node[]>;
}

export class TemplateError extends Error {
  constructor(
    message: string,
    readonly span: Span,
    readonly remedy = "Correct the template.",
  ) {
    super(message);
  }
}
