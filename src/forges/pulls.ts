import { type Forge, ForgeError, type OpenPull, type PullText, type Review } from "../core/forge";
import type { Api } from "./api";
import { ApiError } from "./api-error";
import { marked, markerOf } from "./marker";

interface Listed {
  readonly number: number;
  readonly body?: string | null;
  readonly merged_at?: string | null;
  readonly base: { readonly ref: string };
  readonly head: { readonly ref: string; readonly sha: string; readonly repo: { readonly full_name: string } | null };
}

/** Where two forges differ about pull requests. */
export interface PullRules {
  /** The cure for a refusal to open one, if it has a particular one. */
  cureForOpening(refusal: ApiError): string | undefined;
  /** The commit that a merged pull request ended at. */
  mergedHead(pull: Listed): Promise<string | undefined>;
}

/** Of the closed pull requests, only those that changed last are looked at. */
const CLOSED_PAGES = 3;

function openPullOf({ number, body, base }: Listed): OpenPull {
  return { number, base: base.ref, describes: markerOf(body)?.key };
}

function fieldsFor({ title, body, scope, describes }: PullText): { title: string; body: string } {
  return { title, body: marked({ kind: "pull-request", scope, key: describes }, body) };
}

type Pulls = Pick<
  Forge,
  | "isOpen"
  | "findPull"
  | "wasMerged"
  | "openPull"
  | "updatePull"
  | "closePull"
  | "addLabels"
  | "requestPeople"
  | "requestTeams"
>;

/** The intents that GitHub and Gitea serve by the same routes. */
export function pulls(api: Api, rules: PullRules): Pulls {
  const { repository } = api.connection;
  /** A server may ignore the filter, and a fork may have a branch of the same name. */
  const ofBranch = async (branch: string, state: "open" | "closed", mostPages?: number): Promise<Listed[]> => {
    const all = await api.list<Listed>(
      ({ rest }, here) => rest.pulls.list({ ...here, state, head: `${here.owner}:${branch}` }),
      mostPages,
    );
    return all.filter(
      ({ head }) => head.ref === branch && head.repo?.full_name.toLowerCase() === repository.toLowerCase(),
    );
  };
  const find = async (branch: string): Promise<Listed | undefined> => (await ofBranch(branch, "open"))[0];
  const update = async (
    number: number,
    fields: { title: string; body: string } | { state: "closed" },
  ): Promise<void> => {
    await api.call(({ rest }, here) => rest.pulls.update({ ...here, pull_number: number, ...fields }));
  };
  const request = async ({ number }: OpenPull, people: readonly string[], teams: readonly string[]): Promise<void> => {
    await api.call(({ rest }, here) =>
      rest.pulls.requestReviewers({ ...here, pull_number: number, reviewers: [...people], team_reviewers: [...teams] }),
    );
  };
  return {
    isOpen: async (number) =>
      (await api.call(({ rest }, here) => rest.pulls.get({ ...here, pull_number: number }))).state !== "closed",
    findPull: (branch) => find(branch).then((pull) => pull && openPullOf(pull)),
    async wasMerged(branch, tip) {
      const [latest] = (await ofBranch(branch, "closed", CLOSED_PAGES))
        .filter(({ merged_at }) => merged_at)
        .sort((a, b) => b.number - a.number);
      return latest !== undefined && (await rules.mergedHead(latest)) === tip;
    },
    async openPull(head, base, text) {
      try {
        return openPullOf(
          await api.create<Listed>(
            ({ rest }, here) => rest.pulls.create({ ...here, head, base, ...fieldsFor(text) }),
            () => find(head),
          ),
        );
      } catch (thrown) {
        if (!(thrown instanceof ApiError)) throw thrown;
        const cure = rules.cureForOpening(thrown);
        if (cure !== undefined) throw new ForgeError(thrown.message, true, cure);
        const rival = thrown.message.includes("already exists") ? await find(head) : undefined;
        if (!rival) throw thrown;
        await update(rival.number, fieldsFor(text));
        return openPullOf(rival);
      }
    },
    updatePull: ({ number }, text) => update(number, fieldsFor(text)),
    closePull: ({ number }) => update(number, { state: "closed" }),
    async addLabels({ number }, labels) {
      await api.call(({ rest }, here) => rest.issues.addLabels({ ...here, issue_number: number, labels: [...labels] }));
    },
    requestPeople: (pull, logins) => request(pull, logins, []),
    requestTeams: (pull, slugs) => request(pull, [], slugs),
  };
}

/** The commit to review. Nothing if the head has moved since it was checked, for a later run will then review it. Only this run can tell what it pushed, though. */
export async function reviewedHead(api: Api, { pull, checkedHead, pushed }: Review): Promise<string | undefined> {
  const { head } = await api.call(({ rest }, here) => rest.pulls.get({ ...here, pull_number: pull }));
  return head.sha === checkedHead || pushed !== undefined ? head.sha : undefined;
}
