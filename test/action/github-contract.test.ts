import { forgeContract } from "../support/forge-contract";
import { GitHub } from "../support/github";

forgeContract(async (project) => {
  const github = await GitHub.start(project);
  const { api, origin } = github;
  const person = { login: "dev", type: "User" };
  return {
    push: (branch) => project.git("push", "origin", branch),
    fetch: (branch) => project.git("pull", "--ff-only", "origin", branch),
    tip: (branch) => api.tip(branch),
    propose: (branch, title) => Object.assign(github.openPull(branch), { title }).number,
    run(event, inputs = {}, token = "job") {
      // The server takes pushes from one token only, so only a review runs under another.
      const isPersonal = token !== "job" && event === "pull_request";
      if (isPersonal) Object.assign(api, { user: { login: "helper", type: "User" }, isNameless: token === "nameless" });
      const pull = event === "pull_request" ? api.pulls[0] : undefined;
      return github.run({ pull, inputs: { ...inputs, ...(isPersonal && { token: "github_pat_helper" }) } });
    },
    reviews: () => api.reviews.map(({ body }) => body),
    comments: () => api.comments,
    pulls: () => api.pulls,
    answer: (body) => api.comments.push({ id: 1, pull: 1, in_reply_to_id: api.comments[0].id, body, user: person }),
    updateBranch: (number) => github.updateBranch(api.pulls[number - 1]),
    squash: (number) => github.squash(api.pulls[number - 1]),
    opens(url) {
      const [, number, commit, path] = /\/acme\/ledger\/(?:pull\/(\d+)$|blob\/(\w+)\/([^?#]+))/.exec(url);
      return number ? number <= api.pulls.length : origin.git("ls-tree", commit, path) !== "";
    },
  };
});
