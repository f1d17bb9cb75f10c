import { type Api, ApiError } from "./api";
import { marked, type Marker, markerOf } from "./marker";
import type { LineRange } from "./pull-files";

export interface InlineComment {
  readonly path: string;
  readonly side: "LEFT" | "RIGHT";
  readonly lines: LineRange;
  readonly body: string;
  /** The same from run to run for as long as the comment holds. */
  readonly key: string;
}

export interface Review {
  readonly pull: number;
  readonly scope: string;
  readonly checkedHead: string;
  /** The commit that this run pushed on top of it. */
  readonly pushed: string | undefined;
  readonly body: string;
  /** A clean result only updates a review that is already there. */
  readonly isClean: boolean;
  readonly comments: () => Promise<readonly InlineComment[]>;
}

interface Post {
  readonly id: number;
  readonly body?: string | null;
  readonly user?: { readonly login: string; readonly type?: string } | null;
  readonly in_reply_to_id?: number;
  /** Null once the lines that it was on have changed. */
  readonly line?: number | null;
}

const ACTIONS_LOGIN = "github-actions";
const SUPERSEDED = "See the other review by this check.";
const RETIRED = { key: "retired", body: "✅ This no longer applies." };

/** GraphQL and REST disagree on whether a bot's login ends in `[bot]`. */
function plainLogin(login: string | undefined): string | undefined {
  return login?.replace(/\[bot\]$/, "");
}

function isBot({ user }: Post): boolean {
  return user?.type === "Bot" || (user?.login.endsWith("[bot]") ?? false);
}

function placement({ path, side, lines: { start, end } }: InlineComment): object {
  return { path, line: end, side, ...(start < end ? { start_line: start, start_side: side } : {}) };
}

/** Swallows the failure that `isExpected` names. */
async function tolerating<T>(isExpected: (failure: ApiError) => boolean, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (thrown) {
    if (thrown instanceof ApiError && isExpected(thrown)) return undefined;
    throw thrown;
  }
}

const isRejected = ({ status }: ApiError): boolean => status === 422;
const isGone = ({ status }: ApiError): boolean => status === 404;

class ReviewKeeper {
  private readonly root: string;
  private identity: Promise<(post: Post) => boolean> | undefined;

  constructor(
    private readonly api: Api,
    private readonly review: Review,
  ) {
    this.root = `/pulls/${review.pull}`;
  }

  async sync(): Promise<void> {
    const { isClean, checkedHead, pushed, scope } = this.review;
    const [existing, ...twins] = await this.findReviews();
    // Two jobs that run at the same moment can each post one, and a review cannot be deleted.
    for (const twin of twins)
      await this.api.call(`PUT ${this.root}/reviews/${twin.id}`, {
        body: marked({ kind: "review", scope, key: RETIRED.key }, SUPERSEDED),
      });
    const body = marked({ kind: "review", scope, key: pushed }, this.review.body);
    // The run that our own commit starts keeps the review that tells what that commit did.
    if (isClean && (!existing || existing.body === body || markerOf(existing.body)?.key === checkedHead)) return;
    const { head } = await this.api.call<{ head: { sha: string } }>(`GET ${this.root}`);
    if (head.sha !== checkedHead && head.sha !== pushed) return;

    const wanted = await this.review.comments();
    if (!existing) return this.create(body, wanted, head.sha);
    // The body goes last: once it says that all is clean, later runs look no further.
    await this.syncComments(wanted, head.sha);
    if (existing.body !== body) await this.api.call(`PUT ${this.root}/reviews/${existing.id}`, { body });
  }

  private async create(body: string, comments: readonly InlineComment[], commit: string): Promise<void> {
    const post = (inline: readonly InlineComment[]): Promise<Post> => {
      const listed = inline.map((comment) => ({ ...placement(comment), body: this.bodyOf(comment) }));
      return this.api.create(
        `POST ${this.root}/reviews`,
        { commit_id: commit, event: "COMMENT", body, comments: listed },
        async () => (await this.findReviews())[0],
      );
    };
    // One anchor that GitHub does not accept rejects the whole review.
    if (comments.length === 0 || !(await tolerating(isRejected, post(comments)))) await post([]);
  }

  private async syncComments(wanted: readonly InlineComment[], commit: string): Promise<void> {
    const all = await this.api.list<Post>(`${this.root}/comments`);
    const answered = new Set(all.map((post) => post.in_reply_to_id));
    const missing = new Map(wanted.map((comment) => [comment.key, comment]));
    for (const post of await this.ours(all, "comment")) {
      const key = markerOf(post.body)?.key ?? "";
      if (key === RETIRED.key || (post.line !== null && missing.delete(key))) continue;
      const retire = answered.has(post.id)
        ? this.api.call(`PATCH /pulls/comments/${post.id}`, { body: this.bodyOf(RETIRED) })
        : this.api.call(`DELETE /pulls/comments/${post.id}`);
      await tolerating(isGone, retire);
    }
    for (const comment of missing.values()) {
      const find = async (): Promise<Post | undefined> =>
        (await this.ours(await this.api.list<Post>(`${this.root}/comments`), "comment")).find(
          (post) => markerOf(post.body)?.key === comment.key,
        );
      const parameters = { ...placement(comment), commit_id: commit, body: this.bodyOf(comment) };
      await tolerating(isRejected, this.api.create(`POST ${this.root}/comments`, parameters, find));
    }
  }

  private bodyOf({ key, body }: Pick<InlineComment, "key" | "body">): string {
    return marked({ kind: "comment", scope: this.review.scope, key }, body);
  }

  private async findReviews(): Promise<Post[]> {
    const reviews = await this.ours(await this.api.list<Post>(`${this.root}/reviews`), "review");
    return reviews.filter(({ body }) => markerOf(body)?.key !== RETIRED.key);
  }

  /** Anyone can paste a marker, so the author has to be us too. */
  private async ours(posts: readonly Post[], kind: Marker["kind"]): Promise<Post[]> {
    const candidates = posts.filter(
      ({ body }) => markerOf(body)?.kind === kind && markerOf(body)?.scope === this.review.scope,
    );
    return candidates.length === 0 ? [] : candidates.filter(await (this.identity ??= this.identify(candidates)));
  }

  private async identify(candidates: readonly Post[]): Promise<(post: Post) => boolean> {
    const user = await this.api.userLogin();
    if (user !== undefined) return (post) => post.user?.login === user;
    const hasOtherApp = candidates.some((post) => isBot(post) && plainLogin(post.user?.login) !== ACTIONS_LOGIN);
    const app = plainLogin(hasOtherApp ? await this.api.appLogin() : undefined) ?? ACTIONS_LOGIN;
    return (post) => isBot(post) && plainLogin(post.user?.login) === app;
  }
}

/** Keeps one review per scope up to date. A run for a head that has since moved writes nothing. */
export function syncReview(api: Api, review: Review): Promise<void> {
  return new ReviewKeeper(api, review).sync();
}
