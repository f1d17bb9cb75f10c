import { resolve } from "node:path";
import { type Diagnostic, diagnosticsOf, fullMessage } from "../../core/diagnostic";
import { findingOf } from "../../core/findings/finding";
import { groupBy, lazy } from "../../core/lazy";
import { jsonText } from "../../core/text/visible";
import { folderWithGit } from "../../git/discovery";
import { broughtIn, headMark, type HeadMove, movesSince } from "../../git/history/head-log";
import { Conversation } from "../../project/state/conversation";
import { asOneItem, type Item, messageFor, ROOM_FOR_ITEMS } from "../../report/agent";
import { EXIT } from "../commands";
import { openFolder, type Session } from "../session";
import { eventOf, type HookEvent, readInput } from "./event";
import { type Broken, brokenSince, type Work } from "./findings";

/** Git may then reach no remote, not even for a partial clone. */
const OFFLINE = { GIT_ALLOW_PROTOCOL: "none", GIT_NO_LAZY_FETCH: "1" };

/** Each takes a check of its own. What older ones brought in counts as the conversation's. */
const MOST_ARRIVALS = 20;

/** Takes as many as fit of those that the conversation has not been told. The others wait for the next turn. */
function tell(items: readonly Item[], conversation: Conversation): string {
  let room = ROOM_FOR_ITEMS;
  const groups = Array.from(groupBy(items, ({ key }) => key).values(), asOneItem);
  const fitting = groups.filter(({ text }) => (room -= text.length + "- \n".length) >= 0);
  const own = fitting.filter(({ key }) => conversation.claim(key));
  for (const key of own.flatMap(({ parts }) => parts)) conversation.claim(key);
  return own.length === 0 ? "" : messageFor(own, groups.length - fitting.length);
}

const keysOf = ({ key, parts, loss }: Item): string[] => [key, ...parts, ...(loss ? [loss] : [])];

/** What the conversation itself has broken, and has not been told. */
async function untold(work: Work, conversation: Conversation): Promise<Broken> {
  const { repository } = work;
  const [start, head] = [conversation.start(), repository.head()];
  const moves = lazy(() => (start ? movesSince(repository.gitFolder, start.mark) : []));
  const first = start ? (start.commit ?? commitBefore(moves(), head)) : head;
  const base =
    first && head && first !== head ? (repository.ask("merge-base", first, head)?.trim() ?? head) : head && first;
  const broken = await brokenSince(work, base);
  const known = new Set(broken.items.filter((item) => keysOf(item).some((key) => conversation.knows(key))));
  // What it has grown by is known too, in case only that is left later.
  for (const part of [...known].flatMap(({ parts }) => parts)) if (!conversation.knows(part)) conversation.claim(part);
  let items = broken.items.filter((item) => !known.has(item));
  if (items.length === 0) return { ...broken, items };

  const keysAt = async (commits: readonly string[]): Promise<Set<string>> => {
    const found: Broken[] = [];
    for (const commit of commits) if (commit !== base) found.push(await brokenSince(work, base, commit));
    return new Set(found.flatMap((each) => each.items.flatMap(keysOf)));
  };
  // After a rebase, a pull or a switch of branch, other people's commits lie between the base and the work tree.
  const logged = moves();
  const arrivals = logged ? broughtIn(repository, base, logged).slice(0, MOST_ARRIVALS) : [];
  for (const { tip, own } of [...(first ? [{ tip: first, own: [] }] : []), ...arrivals]) {
    const there = await keysAt(items.length > 0 ? [tip] : []);
    if (!items.some(({ key, loss = key }) => there.has(loss))) continue;
    const ours = await keysAt(own);
    items = items.filter(({ key, loss = key }) => !there.has(loss) || ours.has(loss));
  }
  return { ...broken, items };
}

/** For a work tree or a first commit that is newer than the conversation. Nothing if that began with no commit. */
function commitBefore(moves: readonly HeadMove[] | undefined, head: string | undefined): string | undefined {
  const [move] = moves ?? [];
  return move?.reason.startsWith("commit (initial)") ? undefined : (move?.to ?? head);
}

async function answerTo(event: HookEvent, given: Session): Promise<object> {
  const cwd = folderWithGit(resolve(given.cwd, event.folder ?? "."));
  if (cwd === undefined) return {};
  const session = { ...given, cwd, env: { ...given.env, ...OFFLINE } };
  const top = openFolder(session, cwd);
  const { repository } = top;
  if (!repository) return {};

  const [work, head] = [{ session, top, repository }, repository.head()];
  const conversation = new Conversation(repository.gitFolder, event.conversation);
  if (event.moment === "start") {
    if (conversation.begin({ commit: head, mark: headMark(repository.gitFolder) }))
      conversation.noteBroken((await brokenSince(work, head)).items.flatMap(keysOf));
    return {};
  }
  const { items, obstacles } = await untold(work, conversation);
  const message = tell(items, conversation);
  if (message !== "") return event.goOn(message);
  const unheard = obstacles.filter(
    (each) =>
      !conversation.wasTold(findingOf(each).key) &&
      conversation.claim(JSON.stringify(["obstacle", each.rule, each.path])),
  );
  return unheard.length === 0 ? {} : forUser("could not check the agent files: ", unheard);
}

function forUser(opening: string, diagnostics: readonly Diagnostic[]): object {
  const reasons = diagnostics.map((each) => `${each.path ? `${each.path}: ` : ""}${fullMessage(each)}`);
  return { systemMessage: `agloom-drift hook: ${opening}${reasons.join(" ").slice(0, 2000)}` };
}

export async function runHook(session: Session): Promise<number> {
  const event = eventOf(await readInput(session.stdin?.()));
  session.terminal.result(`${jsonText(event ? await answerTo(event, session) : {})}\n`);
  return EXIT.ok;
}

/** Whatever goes wrong is for the user to see, and must not keep the tool from ending its turn. */
export function answerToFailure(thrown: unknown): string {
  return `${jsonText(forUser("", diagnosticsOf(thrown)))}\n`;
}
