import { type Diagnostic, warning } from "../../core/diagnostic";
import { ForgeError, type OpenPull } from "../../core/forge";
import type { Job } from "../job";

/** A forge refuses a request as a whole, so teams, which take more rights, are asked for apart from people. */
export async function addLabelsAndReviewers({ forge, inputs }: Job, pull: OpenPull): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  const ask = async (
    what: string,
    names: readonly string[],
    request: (pull: OpenPull, names: readonly string[]) => Promise<void>,
    cure: (refusal: ForgeError) => string,
  ): Promise<void> => {
    if (names.length === 0) return;
    try {
      await request(pull, names);
    } catch (thrown) {
      if (!(thrown instanceof ForgeError)) throw thrown;
      const message = `the ${what} could not be set (${thrown.message})`;
      diagnostics.push(warning("pull-request", undefined, message, cure(thrown)));
    }
  };
  const people = inputs.reviewers.filter((name) => !name.includes("/"));
  const teams = inputs.reviewers.flatMap((name) => name.split("/").slice(1, 2));
  await ask("labels", inputs.labels, forge.addLabels.bind(forge), ({ isRefusal }) =>
    isRefusal ? forge.cures.labels : "Check the input labels.",
  );
  await ask("reviewers", people, forge.requestPeople.bind(forge), ({ isRefusal }) =>
    isRefusal ? forge.cures.pull : "Check the input reviewers.",
  );
  await ask("reviewing teams", teams, forge.requestTeams.bind(forge), () => forge.cures.teams);
  return diagnostics;
}
