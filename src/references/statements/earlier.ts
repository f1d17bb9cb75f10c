import { lazy, remember } from "../../core/lazy";
import { decodeUtf16 } from "../../core/text/encoding";
import type { Mention } from "../names/name";
import type { SearchedRepository } from "../repository";
import { pagesEver } from "./horizon";
import { type Standing, Statement, wordingsIn } from "./statement";

export interface Question {
  readonly mention: Mention;
  readonly commit: string;
}

const MOST_NEIGHBOURS = 20;

function best(standings: readonly (Standing | undefined)[]): Standing | undefined {
  return standings.includes("same") ? "same" : standings.find(Boolean);
}

export function statementOf({ origin, neighbours }: Mention): Statement {
  const others = neighbours
    .slice(0, MOST_NEIGHBOURS)
    .filter(({ name, style }) => !name.isPlainWord && style !== "prose" && style !== "code");
  return new Statement(
    origin,
    others.map((other) => other.origin),
  );
}

export function textOfPage(bytes: Buffer | undefined): string {
  return bytes ? (decodeUtf16(bytes) ?? bytes.toString()) : "";
}

/** What agent files said at earlier commits. */
export class EarlierStatements {
  private readonly statements = new Map<Mention, Statement>();
  private readonly texts = new Map<string, string>();
  private readonly wordings = new Map<string, ReturnType<typeof wordingsIn>>();
  private readonly pages = lazy(() => [...pagesEver(this.repository.steps, this.agentPaths())]);

  constructor(
    private readonly repository: SearchedRepository,
    private readonly agentPaths: () => readonly string[],
  ) {}

  /** For each question: whether any agent file made the mention's statement at that commit. Its own file nearly always did. */
  standings(questions: readonly Question[]): (Standing | undefined)[] {
    const own = this.among(questions, ({ source, file }) => [source, file]);
    const open = questions.filter((_, at) => own[at] === undefined);
    const elsewhere = new Map(this.among(open, this.pages).map((standing, at) => [open[at], standing]));
    return questions.map((question, at) => own[at] ?? elsewhere.get(question));
  }

  /** For a commit at the edge of what is known, where a file that is not there may have had any name. */
  mayHaveStood(questions: readonly Question[]): boolean[] {
    const idOf = this.idsFor(questions, ({ source }) => [source]);
    const standings = this.standings(questions);
    return questions.map(({ mention, commit }, at) => !idOf(commit, mention.source) || standings[at] !== undefined);
  }

  private idsFor(
    questions: readonly Question[],
    pathsOf: (mention: Mention) => readonly string[],
  ): ReturnType<SearchedRepository["idsAt"]> {
    const lists = new Set(questions.map(({ mention }) => pathsOf(mention)));
    return this.repository.idsAt([...new Set(questions.map(({ commit }) => commit))], [...new Set([...lists].flat())]);
  }

  private among(
    questions: readonly Question[],
    pathsOf: (mention: Mention) => readonly string[],
  ): (Standing | undefined)[] {
    if (questions.length === 0) return [];
    const idOf = this.idsFor(questions, pathsOf);
    const known = new Map<readonly string[], Map<string, string[]>>();
    const versions = questions.map(({ mention, commit }) => {
      const paths = pathsOf(mention);
      const byCommit = remember(known, paths, () => new Map<string, string[]>());
      return remember(byCommit, commit, () => [...new Set(paths.flatMap((path) => idOf(commit, path) ?? []))]);
    });
    const read = this.repository.blobs([...new Set([...new Set(versions)].flat())]);
    return questions.map(({ mention }, at) => best((versions[at] ?? []).map((id) => this.inBlob(mention, id, read))));
  }

  private inBlob(mention: Mention, id: string, read: (id: string) => Buffer | undefined): Standing | undefined {
    const statement = remember(this.statements, mention, () => statementOf(mention));
    const text = remember(this.texts, id, () => textOfPage(read(id)));
    if (!text.includes(statement.name)) return undefined;
    return statement.standingAmong(
      remember(this.wordings, `${id} ${statement.name}`, () => wordingsIn(text, statement.name)),
    );
  }
}
