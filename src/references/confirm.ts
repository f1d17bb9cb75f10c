import { attempt } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import type { Loss, Suspect } from "./kinds/kind";
import { agentPaths, gapsIn, type ReferenceSearch, type SearchedRepository } from "./repository";
import { EarlierStatements } from "./statements/earlier";

export interface Confirmed extends Suspect {
  /** Its statement has changed since the removal. */
  readonly isReworded: boolean;
}

/** Tells whether what a loss needs was there. */
function testOfNeeds(repository: SearchedRepository, losses: readonly Loss[]): (loss: Loss) => boolean {
  const needy = losses.filter(({ needs }) => needs);
  const commits = [...new Set(needy.map(({ step }) => step.before))];
  const links = needy.flatMap(({ needs }) => needs?.link ?? []);
  const trees = commits.length > 0 ? repository.treesAt(commits, links) : undefined;
  return ({ step, needs }) =>
    !needs || attempt(gapsIn(repository), () => trees?.get(step.before)?.kind(needs.path)) !== undefined;
}

/** The suspects whose statement was made before a loss, each with only such losses. */
export function confirmed(search: ReferenceSearch, suspects: readonly Suspect[]): Confirmed[] {
  const { repository } = search;
  const resolved = testOfNeeds(
    repository,
    suspects.flatMap(({ losses }) => losses),
  );
  const questions = suspects.flatMap(({ mention, losses }) =>
    losses.filter(resolved).map((loss) => ({ mention, loss, commit: loss.step.before })),
  );
  const standings = new EarlierStatements(repository, () => agentPaths(search)).standings(questions);
  const held = questions
    .map((question, at) => ({ ...question, standing: standings[at] }))
    .filter(({ standing }) => standing);
  return [...groupBy(held, ({ mention }) => mention)].flatMap(([mention, all]) => {
    const own = all.every(({ loss }) => loss.isFallback) ? all : all.filter(({ loss }) => !loss.isFallback);
    const [first, ...rest] = own.map(({ loss }) => loss);
    return first
      ? [{ mention, losses: [first, ...rest], isReworded: own.every(({ standing }) => standing !== "same") }]
      : [];
  });
}
