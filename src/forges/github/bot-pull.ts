import { type Api, ApiError } from "./api";

export interface OpenPull {
  readonly number: number;
  readonly title: string;
  readonly body?: string | null;
  readonly base: { readonly ref: string };
}

export interface PullText {
  readonly title: string;
  readonly body: string;
}

export async function findPull(api: Api, branch: string): Promise<OpenPull | undefined> {
  return (await api.list<OpenPull>("/pulls", { state: "open", head: `${api.owner}:${branch}` }))[0];
}

export async function openPull(api: Api, branch: string, base: string, text: PullText): Promise<OpenPull> {
  try {
    return await api.create("POST /pulls", { head: branch, base, ...text }, () => findPull(api, branch));
  } catch (thrown) {
    const rival =
      thrown instanceof ApiError && thrown.message.includes("already exists") ? await findPull(api, branch) : undefined;
    if (!rival) throw thrown;
    await updatePull(api, rival, text);
    return rival;
  }
}

export async function updatePull(
  api: Api,
  { number }: OpenPull,
  fields: PullText | { readonly state: "closed" },
): Promise<void> {
  await api.call(`PATCH /pulls/${number}`, { ...fields });
}

export async function addLabels(api: Api, { number }: OpenPull, labels: readonly string[]): Promise<void> {
  if (labels.length > 0) await api.call(`POST /issues/${number}/labels`, { labels });
}

/** A reviewer written as `org/team` is a team. */
export async function requestReviewers(api: Api, { number }: OpenPull, names: readonly string[]): Promise<void> {
  const reviewers = names.filter((name) => !name.includes("/"));
  const teams = names.flatMap((name) => name.split("/").slice(1, 2));
  if (names.length > 0)
    await api.call(`POST /pulls/${number}/requested_reviewers`, { reviewers, team_reviewers: teams });
}

export function isPullCreationForbidden({ message }: ApiError): boolean {
  return message.includes("not permitted to create or approve pull requests");
}
