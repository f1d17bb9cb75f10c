import { attempt } from "../core/diagnostic";
import type { StaleReference } from "../core/findings/reference";
import { groupBy } from "../core/lazy";
import { composed } from "../core/paths";
import { formatLocation, locationOf, type Origin, type SourceEdit } from "../core/text/origin";
import { percentDecoded } from "../core/text/url";
import { EarlierLines, namingLine } from "./earlier-lines";
import { REFERENCE_KINDS } from "./kinds";
import type { Fate, Loss, Suspect } from "./kinds/kind";
import { mentionsIn } from "./mentions";
import type { Mention } from "./names/name";
import type { ReferenceSearch, SearchedRepository, Step } from "./repository";
import { rewriting } from "./rewrite";

const MOST_NEIGHBOURS = 20;

/** A stale reference. The paths of `gone` start at the repository's top. */
export interface FoundReference extends Pick<StaleReference, "kind" | "text" | "replacement" | "removedIn" | "gone"> {
  readonly origin: Origin;
  /** What writes the replacement into the source. None if that cannot be done. */
  readonly edits: readonly SourceEdit[];
}

/**
 * A reference is stale if it resolved at an earlier revision at which the same line already stood, and resolves no longer.
 *
 * 1. Ask each kind what history has lost. Nearly every change loses nothing, and ends here.
 * 2. Read the names in those agent files that may mention any of it.
 * 3. Keep the names that stood for something lost, and resolve to nothing else.
 * 4. Keep those whose line stood just before the loss.
 * 5. Ask where the lost things went.
 */
export function findStaleReferences({
  repository,
  agentFiles,
  inRoot,
  isExempt,
  report,
}: ReferenceSearch): FoundReference[] {
  const kinds = REFERENCE_KINDS.flatMap((kind) => {
    const lost = kind.lostIn(repository);
    return lost ? [{ id: kind.id, lost }] : [];
  });
  if (kinds.length === 0) return [];

  const mayHold = (written: string): boolean => {
    const text = withoutEscapes(written);
    return kinds.some(({ lost }) => lost.mayBeNamedIn(text));
  };
  const mentions = agentFiles()
    .flatMap((file) => attempt(report, () => mentionsIn(file, mayHold, inRoot, report)) ?? [])
    .filter(({ name }) => !name.excuse && !isExempt(name.value));
  const suspects = kinds.flatMap(({ id, lost }) => {
    const own = mentions.filter(({ name }) => name.kind === id);
    const losses = lost.lossesOf(own);
    return own.flatMap((mention, at) => suspectOf(mention, losses[at] ?? []));
  });
  const stale = confirmed(repository, suspects, inRoot);
  return oncePerLine(
    kinds.flatMap(({ id, lost }) => {
      const own = stale.filter(({ mention }) => mention.name.kind === id);
      return lost.fatesOf(own).flatMap((fate, at) => (own[at] ? [referenceOf(own[at], fate)] : []));
    }),
  );
}

function withoutEscapes(text: string): string {
  const plain = text.includes("%") ? text.replace(/(?:%[0-9a-f]{2})+/gi, percentDecoded) : text;
  return composed(plain.replaceAll("\\n", " "));
}

function suspectOf(mention: Mention, [first, ...rest]: readonly Loss[]): Suspect[] {
  return first ? [{ mention, losses: [first, ...rest] }] : [];
}

function referenceOf(
  { mention: { name, origin }, losses: [first] }: Suspect,
  { replacement, rewritten = replacement, gone }: Fate,
): FoundReference {
  const edit = rewritten === undefined ? undefined : rewriting(name, origin, rewritten);
  const removedIn = first.step.commit;
  return { kind: name.kind, text: name.written.text, replacement, removedIn, gone, origin, edits: edit ? [edit] : [] };
}

/** The suspects whose line stood before a loss, each with only such losses. */
function confirmed(
  repository: SearchedRepository,
  suspects: readonly Suspect[],
  inRoot: ReferenceSearch["inRoot"],
): Suspect[] {
  if (suspects.length === 0) return [];
  const filesOf = ({ mention }: Suspect): string[] => [...new Set([inRoot(mention.origin.source.path), mention.file])];
  // A line that went with its target, and came back later, was written after the removal.
  const around = ({ before, commit }: Step): string[] => (commit === undefined ? [before] : [before, commit]);
  const earlier = new EarlierLines(
    repository,
    suspects.flatMap((suspect) =>
      suspect.losses.flatMap(({ step }) =>
        around(step).flatMap((commit) => filesOf(suspect).map((path) => [commit, path] as const)),
      ),
    ),
    suspects.flatMap(({ losses }) => losses.flatMap(({ behindLink }) => behindLink?.link ?? [])),
  );
  return suspects.flatMap((suspect) => {
    const { origin, neighbours } = suspect.mention;
    const lines = [
      [],
      neighbours
        .slice(0, MOST_NEIGHBOURS)
        .filter(({ name }) => !name.isPlainWord)
        .map((other) => other.origin),
    ].map((others) => namingLine(filesOf(suspect), origin, others));
    const holds = ({ step, behindLink }: Loss): boolean =>
      around(step).every((commit) => lines.some((line) => earlier.stood(line, commit))) &&
      (!behindLink || earlier.existed(behindLink.path, step.before));
    return suspectOf(suspect.mention, suspect.losses.filter(holds));
  });
}

/** One source line feeds several outputs, and a link may name its target twice. */
function oncePerLine(found: readonly FoundReference[]): FoundReference[] {
  const atOnePlace = groupBy(found, ({ kind, origin }) => `${kind} ${origin.source.path} ${origin.start}`);
  const places = [...atOnePlace.values()].flatMap((same) => same.slice(0, 1));
  const byLine = groupBy(places, ({ kind, text, origin }) => `${kind} ${formatLocation(locationOf(origin))} ${text}`);
  return [...byLine.values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({ ...first, edits: same.flatMap(({ edits }) => edits) })),
  );
}
