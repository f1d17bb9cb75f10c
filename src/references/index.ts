import { lazy } from "../core/lazy";
import { meanwhile, workAhead } from "./ahead";
import { confirmed } from "./confirm";
import { REFERENCE_KINDS } from "./kinds";
import type { Judges } from "./kinds/kind";
import { allowedRewrites, type FoundReference, oncePerLine, withFates } from "./outcome";
import type { PresentRepository, ReferenceSearch, SearchedRepository } from "./repository";
import { provedIn } from "./rewrite/proof";
import { sharingTest } from "./rewrite/shared";
import { firstKinds, sievesOf, suspectsAmong } from "./suspects";
import { AgentTexts } from "./texts";
import { type Unsettled, unsettledMentions } from "./unsettled";

/**
 * A reference is stale if it resolved at an earlier revision at which an agent file already made that statement, and
 * resolves no longer.
 *
 * 1. Ask each kind what history has lost. Nearly every change loses nothing, and ends here.
 * 2. Read the names in those agent files that may mention any of it.
 * 3. Keep the names that stood for something lost, and resolve to nothing else.
 * 4. Keep those whose statement was made before the loss.
 * 5. Ask where the lost things went, and prove each rewrite.
 */
export async function findStaleReferences(
  present: ReferenceSearch<PresentRepository>,
  history: Promise<SearchedRepository>,
  isAllHistory: boolean,
): Promise<{ found: FoundReference[]; unsettled: (maySample: boolean) => Unsettled[] }> {
  const kinds = REFERENCE_KINDS.filter(({ id }) => present.levelOf(id) !== "off");
  const texts = new AgentTexts(present);
  const repository = await meanwhile(history, isAllHistory ? workAhead(kinds, present.repository, texts) : [].values());
  const search = { ...present, repository };
  const judges: Judges = new Map(kinds.map((kind) => [kind, kind.judge(repository)]));
  const sieves = sievesOf(
    judges,
    lazy(() => texts.plain()),
    search,
  );
  const read = sieves.size > 0 ? texts.read(sieves) : [];
  const mentions = read.flatMap((each) => each.mentions);
  const stale = withFates(judges, firstKinds(confirmed(search, suspectsAmong(judges, mentions, search))), search);

  const isShared = sharingTest(
    mentions,
    stale.map(({ mention }) => mention),
    judges,
    search.outputs,
  );
  const rewrites = new Map([...allowedRewrites(stale)].filter(([mention]) => !isShared(mention)));
  const proved = new Set(read.flatMap((each) => provedIn(each, rewrites, judges, repository)));
  return {
    found: oncePerLine(stale, proved),
    unsettled: (maySample) => unsettledMentions(search, judges, texts, maySample),
  };
}
