import { ForgeError, type InlineComment, type Review } from "../../core/forge";
import type { Api } from "../api";
import { tolerating } from "../api-error";
import { type Authored, ownLogin } from "../identity";
import { marked, markerOf } from "../marker";
import { reviewedHead } from "../pulls";

interface Post extends Authored {
  readonly id: number;
  readonly body?: string | null;
  readonly html_url?: string;
  readonly state?: string;
}

const JOB_USER = "gitea-actions";
const SUPERSEDED = "This is outdated. See the later review by this check.";

/** Links to the commit and to the run differ each time, and the old ones still open. */
function gistOf(body: string | null | undefined): string | undefined {
  return body?.replace(/\/(?:src\/commit|actions\/runs)\/\w+/g, "");
}

/** Gitea can neither edit a review nor add a comment to one, so a review that changes is posted anew and the old one removed. */
export class GiteaReview {
  private readonly route: string;

  constructor(
    private readonly api: Api,
    private readonly review: Review,
  ) {
    this.route = `/repos/{owner}/{repo}/pulls/${review.pull}/reviews`;
  }

  async ensure(): Promise<void> {
    const { isClean, checkedHead, pushed, scope } = this.review;
    const all = await this.list();
    const marks = this.markedAmong(all);
    const login = marks.length === 0 ? undefined : await ownLogin(this.api);
    // A token that may not ask for its name learns it from its own post. Until then, any marked review may be its own.
    const earlier = marks.filter(
      ({ user }) => login === undefined || user?.login === login || user?.login === JOB_USER,
    );
    const current = earlier.at(-1);
    const body = marked({ kind: "review", scope, key: pushed }, this.review.body(current?.body ?? undefined));
    const isSame = gistOf(current?.body) === gistOf(body);
    // The run that our own commit starts keeps the review that tells what that commit did.
    if (isClean && (!current || isSame || markerOf(current.body)?.key === checkedHead)) return;
    const head = await reviewedHead(this.api, this.review);
    if (head === undefined) return;
    const wanted = await this.review.comments();
    const isKept = current && isSame && (!wanted || (await this.hasComments(current, wanted)));
    if (isKept && login === undefined) return;
    if (!isKept) await this.refuseDraft(all);
    const kept = isKept ? current : await this.post(body, wanted ?? [], head, marks);
    for (const old of earlier) {
      if (old === kept) continue;
      if (old.user?.login === kept.user?.login) await this.retire(old);
      // The job's own token may have posted before the workflow got a personal one, which may lack the right to remove that.
      else if (old.user?.login === JOB_USER) await tolerating(403, this.retire(old));
    }
  }

  private async hasComments(review: Post, wanted: readonly InlineComment[]): Promise<boolean> {
    const keys = (await this.commentsOf(review)).flatMap(({ body }) => markerOf(body)?.key ?? []);
    return keys.length === wanted.length && wanted.every(({ key }) => keys.includes(key));
  }

  private post(body: string, wanted: readonly InlineComment[], commit: string, known: readonly Post[]): Promise<Post> {
    const comments = wanted.map(({ path, side, lines, key, body: text }) => ({
      path,
      body: marked({ kind: "comment", scope: this.review.scope, key }, text),
      [side === "LEFT" ? "old_position" : "new_position"]: lines?.end ?? 1,
    }));
    return this.api.create<Post>(
      ({ request }, here) =>
        request(`POST ${this.route}`, { ...here, commit_id: commit, event: "COMMENT", body, comments }),
      async () => this.markedAmong(await this.list()).find(({ id }) => known.every((other) => other.id !== id)),
    );
  }

  /** Deleting a review deletes people's answers to its comments too. One that has any stays, and its text is replaced. */
  private async retire(review: Post): Promise<void> {
    const isAnswered = (await this.commentsOf(review)).some(({ body }) => markerOf(body)?.kind !== "comment");
    const shownAs = Number(/#issuecomment-(\d+)$/.exec(review.html_url ?? "")?.[1]);
    if (isAnswered && !shownAs) return;
    await tolerating(
      404,
      this.api.call<unknown>(({ request, rest }, here) =>
        isAnswered
          ? rest.issues.updateComment({ ...here, comment_id: shownAs, body: SUPERSEDED })
          : request(`DELETE ${this.route}/${review.id}`, here),
      ),
    );
  }

  private async commentsOf({ id }: Post): Promise<Post[]> {
    return (
      (await tolerating(
        404,
        this.api.call<Post[]>(({ request }, here) => request(`GET ${this.route}/${id}/comments`, here)),
      )) ?? []
    );
  }

  /** Gitea would publish a person's unsent review as ours. Only an administrator is shown those of others. */
  private async refuseDraft(all: readonly Post[]): Promise<void> {
    const drafts = all.filter(({ state }) => state === "PENDING");
    const login = drafts.length === 0 ? undefined : await ownLogin(this.api);
    if (drafts.some(({ user }) => login === undefined || user?.login === login))
      throw new ForgeError(
        "the token's owner has an unsent review here, which ours would publish",
        true,
        "Submit or discard it, or give the action the token of an account of its own.",
      );
  }

  private list(): Promise<Post[]> {
    return this.api.list<Post>(({ request }, here) => request(`GET ${this.route}`, here));
  }

  /** Oldest first. */
  private markedAmong(all: readonly Post[]): Post[] {
    return all
      .filter(({ body }) => markerOf(body)?.kind === "review" && markerOf(body)?.scope === this.review.scope)
      .sort((a, b) => a.id - b.id);
  }
}
