import { get, isList } from "../../../core/formats/data";
import { byBytes } from "../../../core/paths";
import { Traced } from "../../../core/text/traced";
import { formatValue, TooLong } from "./format";
import { type Callable, NO_VALUE, zeroLike } from "./functions";
import { type CastContext, MOST_READS, Output, type Read, TOP_LEVEL } from "./output";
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
import { CallError, integerOf, isGoMap, isNil, isTrue, Small, typeName, type Value } from "./value";

/** Keeps a template within its bounds, by throwing. */
export interface Meter {
  spend(steps: number, span: Span): void;
  size(characters: number, span: Span): void;
  deeper<T>(span: Span, work: () => T): T;
}

export interface Engine {
  readonly functions: Readonly<Record<string, Callable>>;
  readonly meter: Meter;
  /** If set, a missing value at any depth is empty and false, and this is told where one is printed. */
  readonly onMissing?: ((span: Span) => void) | undefined;
  /** Otherwise, this is told where `<no value>` is printed. */
  readonly onNoValue?: ((span: Span) => void) | undefined;
}

/** A value, the entries that it came from, and its own trace if a function gave one. */
interface Result {
  readonly value: Value;
  readonly reads: readonly Read[];
  readonly traced?: Traced;
}

interface Scope {
  readonly variables: Map<string, Result>;
  readonly outer: Scope | undefined;
}

interface Frame {
  readonly dot: Result;
  readonly scope: Scope;
  readonly castContext: CastContext;
}

export const SHORT_CIRCUITS: Readonly<Record<string, boolean>> = { and: false, or: true };
const CHARACTERS_PER_STEP = 128;

function inner(frame: Frame, changes: Partial<Frame> = {}): Frame {
  return { ...frame, scope: { variables: new Map(), outer: frame.scope }, ...changes };
}

function holderOf(scope: Scope | undefined, name: string, span: Span): Scope {
  if (!scope) throw new TemplateError(`undefined variable ${name}`, span, `Declare it with ${name} := first.`);
  return scope.variables.has(name) ? scope : holderOf(scope.outer, name, span);
}

function joined(results: readonly Result[]): Read[] {
  return results.flatMap(({ reads }) => reads).slice(0, MOST_READS);
}

class Evaluator {
  readonly output: Output;

  constructor(
    private readonly text: Traced,
    private readonly template: Template,
    private readonly engine: Engine,
  ) {
    this.output = new Output(text);
  }

  start(nodes: readonly Node[], dot: Result, castContext: CastContext): void {
    this.run(nodes, { dot, castContext, scope: { variables: new Map([["$", dot]]), outer: undefined } });
  }

  private run(nodes: readonly Node[], frame: Frame): void {
    for (const node of nodes) {
      this.engine.meter.spend(1, node);
      if (node.kind === "text") this.output.text(node, frame.castContext);
      else if (node.kind === "action") this.print(node, frame);
      else if (node.kind === "template") this.invoke(node, frame);
      else this.engine.meter.deeper(node, () => this.branch(node, inner(frame)));
      this.engine.meter.size(this.output.length, node);
    }
  }

  private print(action: Span & { pipeline: Pipeline }, frame: Frame): void {
    const { value, reads, traced } = this.pipeline(action.pipeline, frame);
    const { onMissing } = this.engine;
    if (action.pipeline.variables.length > 0) return;
    if (traced) return this.output.included(traced, action, reads, frame.castContext);
    if (isNil(value)) (onMissing ?? this.engine.onNoValue)?.(action);
    const text = isNil(value) ? (onMissing ? "" : NO_VALUE) : this.guarded(action, "print", () => formatValue(value));
    this.output.value(text, action, reads, frame.castContext);
  }

  private invoke(node: Extract<Node, { kind: "template" }>, frame: Frame): void {
    const body = this.template.defined.get(node.name);
    if (!body) throw new TemplateError(`template "${node.name}" not defined`, node, "Define it in the same file.");
    const dot = node.pipeline ? this.pipeline(node.pipeline, frame) : { value: undefined, reads: [] };
    this.engine.meter.deeper(node, () => this.start(body, dot, this.output.inside(frame.castContext, node, [])));
  }

  private branch(node: Branching, frame: Frame): void {
    const subject = this.pipeline(node.pipeline, frame);
    const castContext = this.output.inside(frame.castContext, node, subject.reads);
    let isTaken = node.kind !== "range" && isTrue(subject.value);
    if (isTaken) this.run(node.body, { ...frame, castContext, dot: node.kind === "with" ? subject : frame.dot });
    for (const [key, dot] of node.kind === "range" ? this.elements(subject, node) : []) {
      const { variables } = node.pipeline;
      this.engine.meter.spend(1, node);
      variables.forEach((name, at) =>
        holderOf(frame.scope, name, node).variables.set(
          name,
          at === variables.length - 1 ? dot : { value: key, reads: dot.reads },
        ),
      );
      this.run(node.body, inner(frame, { dot, castContext }));
      isTaken = true;
    }
    if (!isTaken) this.run(node.otherwise, { ...frame, castContext });
  }

  private *elements({ value, reads }: Result, node: Branching): Generator<[key: Value, element: Result]> {
    const count = node.pipeline.variables.length < 2 ? integerOf(value) : undefined;
    const entry = (container: object, key: string): Result => ({
      value: get(container, key) as Value,
      reads: [[container, key]],
    });
    if (isList(value)) for (const at of value.keys()) yield [new Small(BigInt(at)), entry(value, String(at))];
    else if (isGoMap(value)) for (const key of Object.keys(value).sort(byBytes)) yield [key, entry(value, key)];
    else if (count !== undefined)
      for (let at = 0n; at < count; at++)
        yield [undefined, { value: value instanceof Small ? new Small(at, value.type) : at, reads }];
    else if (!isNil(value))
      throw new TemplateError(
        `range can't iterate over the ${typeName(value)} in ${this.spelling(node)}`,
        node,
        "Make the value a list or a map.",
      );
  }

  private pipeline({ commands, variables, assigns }: Pipeline, frame: Frame): Result {
    let result: Result | undefined;
    for (const command of commands) {
      const found = this.command(command, result, frame);
      result = found.value === null ? { ...found, value: undefined } : found;
    }
    const final = result ?? { value: undefined, reads: [] };
    const span = commands[0]?.[0] ?? { start: 0, end: 0 };
    for (const name of variables)
      (assigns ? holderOf(frame.scope, name, span) : frame.scope).variables.set(name, final);
    return final;
  }

  private command([first, ...operands]: Command, piped: Result | undefined, frame: Frame): Result {
    if (first.kind === "function") return this.call(first, operands, piped, frame);
    if (first.kind === "literal" && first.value === null) throw new TemplateError("nil is not a command", first);
    if (operands.length === 0 && !piped) return this.operand(first, frame);
    throw new TemplateError(
      `can't give argument to non-function ${this.spelling(first)}`,
      first,
      "Put the function's name first.",
    );
  }

  private operand(operand: Operand, frame: Frame): Result {
    this.engine.meter.spend(1 + ("fields" in operand ? operand.fields.length / 8 : 0), operand);
    if (operand.kind === "literal") return { value: operand.value, reads: [] };
    if (operand.kind === "function") return this.call(operand, [], undefined, frame);
    let start: Result | undefined = frame.dot;
    if (operand.kind === "group")
      start = this.engine.meter.deeper(operand, () => this.pipeline(operand.pipeline, frame));
    if (operand.kind === "variable") start = holderOf(frame.scope, operand.name, operand).variables.get(operand.name);
    return operand.fields.reduce((from, name) => this.field(from, name, operand), start ?? frame.dot);
  }

  private field({ value, reads }: Result, name: string, span: Span): Result {
    if (isGoMap(value))
      return { value: (get(value, name) ?? null) as Value, reads: Object.hasOwn(value, name) ? [[value, name]] : [] };
    if (value === undefined || this.engine.onMissing) return { value: undefined, reads };
    const [what, remedy] =
      value === null
        ? ["a value that is missing or null", "Give it a value in the flux, or guard it with {{with}}."]
        : [`a value of type ${typeName(value)}`, "Inside range and with, start from the top with $."];
    throw new TemplateError(`can't evaluate field "${name}" of ${what}, in ${this.spelling(span)}`, span, remedy);
  }

  private call(
    callee: Span & { name: string },
    operands: readonly Operand[],
    piped: Result | undefined,
    frame: Frame,
  ): Result {
    const { name } = callee;
    const count = operands.length + (piped ? 1 : 0);
    const callable = this.engine.functions[name];
    const [least, most] = callable?.arity ?? [1, Infinity];
    if (count < least || count > most)
      throw new TemplateError(`wrong number of args for ${name}: got ${count}`, callee);
    const results: Result[] = [];
    for (const operand of operands) {
      const result = this.operand(operand, frame);
      results.push(result);
      if (!callable && isTrue(result.value) === SHORT_CIRCUITS[name]) return { ...result, reads: joined(results) };
    }
    if (piped) results.push(piped);
    if (!callable) return { ...results.at(-1), value: results.at(-1)?.value, reads: joined(results) };

    const values = this.argumentsFor(callable, results, callee);
    if (this.engine.onMissing && name === "index" && isNil(values[0]))
      return { value: undefined, reads: joined(results) };
    const taken: Read[] = [];
    const value = this.guarded(callee, name, () =>
      callable.call(values, (container, key) => taken.splice(0, 1, [container, key])),
    );
    const reads = taken.length > 0 ? [...taken, ...joined(results.slice(1))] : joined(results);
    return value instanceof Traced ? { value: value.text, traced: value, reads } : { value, reads };
  }

  private argumentsFor({ missing }: Callable, results: readonly Result[], callee: Span & { name: string }): Value[] {
    const values = results.map(({ value }) => value);
    const { onMissing, meter } = this.engine;
    for (const value of values)
      meter.spend(
        typeof value === "string" ? value.length / CHARACTERS_PER_STEP : isList(value) ? value.length / 16 : 0,
        callee,
      );
    if (!onMissing || !missing || !values.some(isNil)) return values;
    if (missing === "empty" && callee.name !== "len") onMissing(callee);
    return values.map((value) => value ?? (missing === "empty" ? "" : zeroLike(values.find((other) => !isNil(other)))));
  }

  /** Gives a function's complaint a place, and counts the text that it makes. */
  private guarded<T>(span: Span, name: string, work: () => T): T {
    try {
      const result = work();
      if (typeof result === "string") this.engine.meter.size(result.length, span);
      if (typeof result === "string") this.engine.meter.spend(result.length / CHARACTERS_PER_STEP, span);
      return result;
    } catch (thrown) {
      if (thrown instanceof TooLong) this.engine.meter.size(Infinity, span);
      throw thrown instanceof CallError
        ? new TemplateError(`error calling ${name}: ${thrown.message}`, span, "Check the values that it is given.")
        : thrown;
    }
  }

  private spelling({ start, end }: Span): string {
    return this.text.text.slice(start, Math.min(end, start + 80));
  }
}

/** Runs a parsed template over `data`, as Go's `text/template` does with `missingkey=zero`. */
export function evaluate(text: Traced, template: Template, data: Value, engine: Engine): Traced {
  const evaluator = new Evaluator(text, template, engine);
  evaluator.start(template.nodes, { value: data, reads: [] }, TOP_LEVEL);
  return evaluator.output.result();
}
