import { groupBy, lazy, remember } from "../../core/lazy";
import { isObjectId } from "../../core/text/hash";
import type { Mention } from "../names/name";
import { WordSet } from "../names/word-set";
import type { SearchedRepository } from "../repository";
import { statementOf, textOfPage } from "./earlier";
import { changedFiles } from "./horizon";
import { type Statement, wordingsIn } from "./statement";

/** Each version that an agent file or one of these sources had, with the first commit that had it, the oldest first. */
function versionsOf(repository: SearchedRepository, sources: ReadonlySet<string>): Map<string, string> {
  const { steps, oldest = "" } = repository;
  const pages = new Set([...sources, ...changedFiles(steps).pages]);
  const changes = steps
    .toReversed()
    .flatMap(({ commit, files }) => files.filter(({ path }) => pages.has(path)).map((file) => ({ commit, ...file })));
  const paths = [...new Set([...sources, ...changes.map(({ path }) => path)])];
  const idOf = repository.idsAt([oldest], paths);
  const versions = new Map<string, string>();
  for (const { commit, newId } of [...paths.map((path) => ({ commit: oldest, newId: idOf(oldest, path) })), ...changes])
    if (commit !== undefined && newId !== undefined && isObjectId(newId) && !versions.has(newId))
      versions.set(newId, commit);
  return versions;
}

/** For each mention of a word whose statement is committed: the oldest commit at which an agent file made it. */
export function commitsOfWriting(repository: SearchedRepository, mentions: readonly Mention[]): Map<Mention, string> {
  const versions = versionsOf(repository, new Set(mentions.flatMap(({ source, file }) => [source, file])));
  const read = repository.blobs([...versions.keys()]);
  const open = groupBy(mentions, ({ name }) => name.value);
  const [wanted, statements, found] = [
    new WordSet(open.keys()),
    new Map<Mention, Statement>(),
    new Map<Mention, string>(),
  ];
  for (const [id, commit] of versions) {
    const bytes = read(id);
    const text = lazy(() => textOfPage(bytes));
    for (const name of bytes ? wanted.in(bytes) : []) {
      const unplaced = (open.get(name) ?? []).filter((mention) => !found.has(mention));
      const wordings = unplaced.length > 0 ? wordingsIn(text(), name) : [];
      for (const mention of unplaced)
        if (remember(statements, mention, () => statementOf(mention)).standingAmong(wordings))
          found.set(mention, commit);
    }
  }
  return found;
}
