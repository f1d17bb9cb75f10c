import { type Forge, ForgeError, type OpenPull, type PullText } from "../../core/forge";
import type { Api } from "../api";
import { ApiError } from "../api-error";
import { marked, markerOf } from "../marker";

interface Listed {
  readonly number: number;
  readonly body?: string | null;
  readonly base: { readonly ref: string };
}

const FORBIDDEN = "not permitted to create or approve pull requests";
const ALLOW_CREATION =
  'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General, for the organisation and the repository.';

function openPullOf({ number, body, base }: Listed): OpenPull {
  return { number, base: base.ref, describes: markerOf(body)?.key };
}

function fieldsFor({ title, body, scope, describes }: PullText): { title: string; body: string } {
  return { title, body: marked({ kind: "pull-request", scope, key: describes }, body) };
}

type BotPulls = Pick<Forge, "findPull" | "openPull" | "updatePull" | "closePull" | "addLabels" | "requestReviewers">;

export function botPulls(api: Api): BotPulls {
  const find = async (branch: string): Promise<Listed | undefined> => {
    const pulls = await api.list(({ paginate, rest }, here) =>
      paginate.iterator(rest.pulls.list, { ...here, state: "open", head: `${here.owner}:${branch}` }),
    );
    return pulls[0];
  };
  const update = async (
    number: number,
    fields: { title: string; body: string } | { state: "closed" },
  ): Promise<void> => {
    await api.call(({ rest }, here) => rest.pulls.update({ ...here, pull_number: number, ...fields }));
  };
  return {
    findPull: (branch) => find(branch).then((pull) => pull && openPullOf(pull)),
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
        if (thrown.message.includes(FORBIDDEN)) throw new ForgeError(thrown.message, true, ALLOW_CREATION);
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
    async requestReviewers({ number }, names) {
      const reviewers = names.filter((name) => !name.includes("/"));
      const teams = names.flatMap((name) => name.split("/").slice(1, 2));
      await api.call(({ rest }, here) =>
        rest.pulls.requestReviewers({ ...here, pull_number: number, reviewers, team_reviewers: teams }),
      );
    },
  };
}
