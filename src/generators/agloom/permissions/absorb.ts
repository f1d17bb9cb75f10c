import { ignoreErrors } from "../../../core/diagnostic";
import { dataEdits, diffLists } from "../../../core/formats/changes";
import { isList } from "../../../core/formats/data";
import { SourceDocument } from "../../../core/formats/edit";
import type { Absorber } from "../../../core/generator";
import { remember } from "../../../core/lazy";
import { readSource } from "../../../core/source";
import type { SourceEdit } from "../../../core/text/origin";
import type { File } from "../../../core/tree";
import type { PermissionFormat, RuleText } from "./format";
import type { Rule } from "./rules";

/** The order in which the sections of the source reach a tool's list. */
const rankOf = ({ section }: RuleText): number => ["shell", "mcp"].indexOf(section);

/** Turns items that were added to a tool's list of rules, or taken from it, into edits of the permissions source. */
class RuleMover {
  readonly edits: SourceEdit[] = [];
  /** The rules for sections that the source does not have yet. */
  private readonly newSections = new Map<string, unknown[]>();

  constructor(
    private readonly format: PermissionFormat,
    private readonly rules: readonly Rule[],
    private readonly document: SourceDocument,
  ) {}

  /** Gives the list as it will come out of the edited source. */
  move(place: string, before: readonly unknown[], after: readonly unknown[]): unknown[] {
    const read = (item: unknown): RuleText | undefined => this.format.ruleOf?.(item, place);
    const own = before.map((item) => this.find(read(item)));
    const list: unknown[] = [];
    // An item that only an overlay can hold ends the source's part of the list.
    let isOpen = true;
    let at = 0;
    for (const { aStart, aEnd, bStart, bEnd } of diffLists(before, after)) {
      list.push(
        ...before.slice(at, aStart),
        ...before.slice(aStart, aEnd).filter((_, index) => !this.remove(own[aStart + index])),
      );
      at = aEnd;
      const [above, below] = [own.slice(0, aStart), own.slice(aEnd).filter((rule) => rule !== undefined)];
      let least = Math.max(0, ...above.map((rule) => (rule ? rankOf(rule) : Infinity)));
      for (const item of after.slice(bStart, bEnd)) {
        const rule = read(item);
        const fits = rule !== undefined && least <= rankOf(rule) && below.every((next) => rankOf(rule) <= rankOf(next));
        isOpen &&= fits || below.length > 0;
        if (!rule || !fits || !isOpen) continue;
        this.insert(rule, own[aStart - 1], own[aEnd]);
        least = rankOf(rule);
        list.push(item);
      }
    }
    return [...list, ...before.slice(at)];
  }

  finish(): SourceEdit[] {
    return [
      ...this.edits,
      ...Array.from(this.newSections, ([key, value]) => this.document.insert([], Infinity, { key, value })),
    ];
  }

  private find(text: RuleText | undefined): Rule | undefined {
    const alike = this.rules.filter(({ section, action }) => section === text?.section && action === text.action);
    return (
      alike.find(({ pattern }) => pattern === text?.pattern) ??
      alike.find(({ pattern }) => `${pattern} *` === text?.pattern)
    );
  }

  private remove(rule: Rule | undefined): boolean {
    if (rule) this.edits.push(this.document.remove([rule.section, String(rule.index)]));
    return rule !== undefined;
  }

  private insert({ section, pattern, action }: RuleText, previous: Rule | undefined, next: Rule | undefined): void {
    const value = { [pattern]: action };
    const index =
      previous?.section === section ? previous.index + 1 : next?.section === section ? next.index : Infinity;
    if (this.document.dataAt([section]) === undefined) remember(this.newSections, section, () => []).push(value);
    else this.edits.push(this.document.insert([section], index, { value }));
  }
}

export function ruleAbsorber(format: PermissionFormat, rules: readonly Rule[], file: File): Absorber | undefined {
  if (!format.ruleOf || file.tree.pin) return undefined;
  return {
    read: format.read,
    absorb(edits) {
      const document = SourceDocument.of(readSource(file, ignoreErrors));
      if (!document) return { edits: [], rest: edits };
      const mover = new RuleMover(format, rules, document);
      const rest = edits.flatMap(({ place, before, after }) =>
        dataEdits(isList(before) && isList(after) ? mover.move(place.join("."), before, after) : before, after, place),
      );
      return { edits: mover.finish(), rest };
    },
  };
}
