import { fail, type Reporter, warning } from "../../core/diagnostic";
import { dataEqual, type DataMap, isList } from "../../core/formats/data";
import { enforce, type Limit, LIMITS } from "../../core/limits";
import { readSource } from "../../core/source";
import { formatLocation, lineAt, lineOrigin, type Origin } from "../../core/text/origin";
import { Traced } from "../../core/text/traced";
import type { File } from "../../core/tree";
import type { DialectRules } from "../dialects";
import { findIngot, type IngotSearch } from "./ingots";
import { preprocess } from "./preprocess";
import { type Engine, evaluate, SHORT_CIRCUITS } from "./template/evaluator";
import { BUILTINS, type Callable, NO_VALUE, stringArgument } from "./template/functions";
import { parseTemplate } from "./template/parser";
import { type Span, type Template, TemplateError } from "./template/syntax";
import { CallError, Small } from "./template/value";

export interface BlankContext {
  /** The flux of the cast. An ingot sees this, and not its caller's. */
  readonly flux: DataMap;
  readonly ingots: IngotSearch;
  readonly dialect: DialectRules;
}

/** A member of the same type and value, so the literal `1`, an `int`, is in no list from YAML. */
const HAS: Callable = {
  arity: [2, 2],
  call: ([value, list]) =>
    isList(list) && !(value instanceof Small) && list.some((item) => dataEqual(item, value ?? null)),
};
const FUNCTION_NAMES = [...Object.keys(BUILTINS), ...Object.keys(SHORT_CIRCUITS), "has", "ingot"];

function originOf(text: Traced, { start, end }: Span): Origin | undefined {
  const from = Math.min(start, text.text.length - 1);
  return text.slice(from, Math.max(end, from + 1)).origin;
}

function positionOf({ source, start }: Origin): string {
  const line = lineAt(source, start);
  return `${formatLocation({ path: source.path, line })}:${start - lineOrigin(source, line).start + 1}`;
}

/** Renders one blank with its ingots, within one budget. */
class BlankRenderer {
  private steps = 0;
  private depth = 0;
  private readonly open: string[] = [];
  private readonly parsed = new Map<string, { text: Traced; template: Template }>();

  constructor(
    private readonly blank: Traced,
    private readonly blankContext: BlankContext,
    private readonly report: Reporter,
  ) {}

  parse(source: Traced): { text: Traced; template: Template } {
    enforce(
      "templateSteps",
      source.text.split("{{", LIMITS.templateSteps.most / 4 + 2).length * 4,
      () => this.blank.slice(0, 1).origin,
    );
    const text = preprocess(source);
    const onToken = (count: number, span: Span): void => enforce("templateSteps", count, () => originOf(text, span));
    const onDepth = (depth: number, span: Span): void => enforce("nesting", depth, () => originOf(text, span));
    return {
      text,
      template: this.located(text, () => parseTemplate(text.text, { functions: FUNCTION_NAMES, onDepth, onToken })),
    };
  }

  run({ text, template }: { text: Traced; template: Template }, flux: DataMap): Traced {
    const limit = (name: Limit, amount: number, span: Span): void => enforce(name, amount, () => originOf(text, span));
    const warned = new Set<number>();
    const isEmpty = this.blankContext.dialect.missingFlux === "empty";
    const onMissing = (span: Span): void => {
      const message = `${text.text.slice(span.start, Math.min(span.end, span.start + 80))} has no value, so it prints as ${isEmpty ? "nothing" : NO_VALUE}`;
      if (!warned.has(span.start))
        this.report(warning("flux-missing", originOf(text, span), message, "Give it a value in the flux."));
      warned.add(span.start);
    };
    const engine: Engine = {
      functions: {
        ...BUILTINS,
        has: HAS,
        ingot: { arity: [1, 1], call: ([name]) => this.ingot(stringArgument(name)) },
      },
      onMissing: isEmpty ? onMissing : undefined,
      onNoValue: onMissing,
      meter: {
        spend: (steps, span) => limit("templateSteps", (this.steps += steps), span),
        size: (characters, span) => limit("outputSize", characters, span),
        deeper: (span, work) => {
          limit("templateDepth", ++this.depth, span);
          const result = work();
          this.depth--;
          return result;
        },
      },
    };
    return this.located(text, () => evaluate(text, template, flux, engine));
  }

  private ingot(name: string): Traced {
    if (this.open.includes(name)) throw new CallError(`circular ingot reference: ${[...this.open, name].join(" -> ")}`);
    enforce("templateDepth", this.depth + 1, () => this.blank.slice(0, 1).origin);
    this.open.push(name);
    this.depth++;
    let ingot = this.parsed.get(name);
    if (!ingot) {
      const source = findIngot(name, this.blankContext.ingots, this.report);
      if (!source) throw new CallError(`ingot "${name}" not found under ingots/ in the mold, the project or .ailloy`);
      this.parsed.set(name, (ingot = this.parse(source)));
    }
    const result = this.run(ingot, this.blankContext.flux);
    this.open.pop();
    this.depth--;
    return result;
  }

  /** An error inside an ingot is passed up to the call, so that it ends at the blank with both places in it. */
  private located<T>(text: Traced, work: () => T): T {
    const inIngot = this.open.at(-1);
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof TemplateError)) throw thrown;
      const origin = originOf(text, thrown.span);
      const message = `${thrown.message}${origin ? ` (${positionOf(origin)})` : ""}`;
      if (inIngot !== undefined) throw new CallError(`in ingot "${inIngot}": ${message}`);
      return fail("template", origin, message, thrown.remedy);
    }
  }
}

export function renderBlank(file: File, flux: DataMap, blankContext: BlankContext, report: Reporter): Traced {
  const blank = Traced.of(readSource(file, report, "keep"));
  if (!blank.text.includes("{{")) return blank;
  const renderer = new BlankRenderer(blank, blankContext, report);
  return renderer.run(renderer.parse(blank), flux);
}
