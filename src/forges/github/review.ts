import type { InlineComment, Review } from "../../core/forge";
import type { Api } from "../api";
import { ApiError, tolerating } from "../api-error";
import type { Authored } from "../identity";
import { marked, type Marker, markerOf } from "../marker";
import { reviewedHead } from "../pulls";
import { identify } from "./authorship";

interface Post extends Authored {
  readonly id: number;
  readonly body?: string | null;
  readonly in_reply_to_id?: number;
  /** Null once the lines that it was on have changed. */
  readonly line?: number | null;
  readonly subject_type?: string;
}

interface Placement extends Pick<InlineComment, "path"> {
  readonly line?: number;
  readonly side?: InlineComment["side"];
  readonly start_line?: number;
  readonly start_side?: InlineComment["side"];
  readonly subject_type?: "file";
}

const SUPERSEDED = "See the other review by this check.";
const RETIRED = { key: "retired", body: "✅ This no longer applies." };
const [GONE, REJECTED] = [404, 422];

function placement({ path, side, lines }: InlineComment): Placement {
  if (!lines) return { path, subject_type: "file" };
  const { start, end } = lines;
  return { path, line: end, side, ...(start < end ? { start_line: start, start_side: side } : {}) };
}

/** Edits one review in place, and adds and removes its comments one by one. */
export class GitHubReview {
  private readonly pull: { readonly pull_number: number };
  private identity: Promise<(post: Post) => boolean> | undefined;

  constructor(
    private readonly api: Api,
    private readonly review: Review,
  ) {
    this.pull = { pull_number: review.pull };
  }

  async ensure(): Promise<void> {
    const { isClean, checkedHead, pushed, scope } = this.review;
    const [existing, ...twins] = await this.findReviews();
    // Two jobs that run at the same moment can each post one, and a review cannot be deleted.
    for (const twin of twins) await this.update(twin, marked({ kind: "review", scope, key: RETIRED.key }, SUPERSEDED));
    const body = marked({ kind: "review", scope, key: pushed }, this.review.body(existing?.body ?? undefined));
    // The run that our own commit starts keeps the review that tells what that commit did.
    if (isClean && (!existing || existing.body === body || markerOf(existing.body)?.key === checkedHead)) return;
    const head = await reviewedHead(this.api, this.review);
    if (head === undefined) return;
    const wanted = await this.review.comments();
    if (!existing) return this.create(body, wanted ?? [], head);
    const missing = wanted ? await this.retireComments(wanted) : [];
    try {
      for (const comment of missing) await this.unlessRejected(this.addComment(comment, head));
    } finally {
      // The body goes last: once it says that all is clean, later runs look no further.
      if (existing.body !== body) await this.update(existing, body);
    }
  }

  private async unlessRejected(posting: Promise<Post>): Promise<Post | undefined> {
    try {
      return await posting;
    } catch (thrown) {
      if (!(thrown instanceof ApiError) || thrown.status !== REJECTED || thrown.isRateLimit) throw thrown;
      this.review.onRejected(thrown.message);
      return undefined;
    }
  }

  private async update({ id }: Post, body: string): Promise<void> {
    await this.api.call(({ rest }, here) => rest.pulls.updateReview({ ...here, ...this.pull, review_id: id, body }));
  }

  private async create(body: string, wanted: readonly InlineComment[], commit: string): Promise<void> {
    const post = (inline: readonly InlineComment[]): Promise<Post> => {
      const comments = inline.map((comment) => ({ ...placement(comment), body: this.bodyOf(comment) }));
      return this.api.create<Post>(
        ({ rest }, here) =>
          rest.pulls.createReview({ ...here, ...this.pull, commit_id: commit, event: "COMMENT", body, comments }),
        async () => (await this.findReviews())[0],
      );
    };
    // One anchor that GitHub does not accept rejects the whole review.
    const onLines = wanted.filter(({ lines }) => lines);
    if (onLines.length === 0 || !(await this.unlessRejected(post(onLines)))) await post([]);
    // A review cannot bring a comment on a whole file along.
    for (const comment of wanted.filter(({ lines }) => !lines))
      await this.unlessRejected(this.addComment(comment, commit));
  }

  /** Takes away the comments that are not wanted, and gives the wanted ones that are not there. */
  private async retireComments(wanted: readonly InlineComment[]): Promise<InlineComment[]> {
    const all = await this.listComments();
    const answered = new Set(all.map((post) => post.in_reply_to_id));
    const missing = new Map(wanted.map((comment) => [comment.key, comment]));
    for (const post of await this.ours(all, "comment")) {
      const key = markerOf(post.body)?.key ?? "";
      if (key === RETIRED.key || ((post.line !== null || post.subject_type === "file") && missing.delete(key)))
        continue;
      const retire = this.api.call<unknown>(({ rest }, here) =>
        answered.has(post.id)
          ? rest.pulls.updateReviewComment({ ...here, comment_id: post.id, body: this.bodyOf(RETIRED) })
          : rest.pulls.deleteReviewComment({ ...here, comment_id: post.id }),
      );
      await tolerating(GONE, retire);
    }
    return [...missing.values()];
  }

  private addComment(comment: InlineComment, commit: string): Promise<Post> {
    const fields = { ...this.pull, ...placement(comment), commit_id: commit, body: this.bodyOf(comment) };
    return this.api.create<Post>(
      ({ rest }, here) => rest.pulls.createReviewComment({ ...here, ...fields }),
      async () =>
        (await this.ours(await this.listComments(), "comment")).find(
          (post) => markerOf(post.body)?.key === comment.key,
        ),
    );
  }

  private bodyOf({ key, body }: Pick<InlineComment, "key" | "body">): string {
    return marked({ kind: "comment", scope: this.review.scope, key }, body);
  }

  private listComments(): Promise<Post[]> {
    return this.api.list(({ rest }, here) => rest.pulls.listReviewComments({ ...here, ...this.pull }));
  }

  private async findReviews(): Promise<Post[]> {
    const all = await this.api.list(({ rest }, here) => rest.pulls.listReviews({ ...here, ...this.pull }));
    return (await this.ours(all, "review")).filter(({ body }) => markerOf(body)?.key !== RETIRED.key);
  }

  /** Anyone can paste a marker, so the author has to be us too. */
  private async ours(posts: readonly Post[], kind: Marker["kind"]): Promise<Post[]> {
    const candidates = posts.filter(
      ({ body }) => markerOf(body)?.kind === kind && markerOf(body)?.scope === this.review.scope,
    );
    const rewrite = (post: Post): Promise<void> =>
      kind === "review" ? this.update(post, post.body ?? "") : Promise.resolve();
    return candidates.length === 0
      ? []
      : candidates.filter(await (this.identity ??= identify(this.api, candidates, rewrite)));
  }
}
