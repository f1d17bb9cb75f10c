import { expect, test } from "vitest";
import { botPullRequest, BRANCH, nightly } from "../support/situations";

test.each([
  [1, 0, 2],
  [9, 1, 4],
])(
  "when the branch moves under %i pushes, it renders again a bounded number of times",
  async (moves, code, attempts) => {
    const { project, github, origin, run } = await botPullRequest();
    let seen = 0;
    github.beforeGit = ({ method, url }) => {
      if (method !== "GET" || !url.includes("receive-pack") || seen++ >= moves) return false;
      project.edit("AGLOOM.md", "five", "five more").commit();
      project.git("push", "origin", "topic");
    };
    expect([(await run()).code, seen]).toEqual([code, attempts]);
    expect(origin.git("rev-parse", code === 0 ? "topic~" : "topic")).toBe(project.git("rev-parse", "HEAD"));
    expect(origin.git("show", "topic:CLAUDE.md").includes("five more")).toBe(code === 0);
  },
);

test("the lease protects a commit that arrives during the run", async () => {
  const { project, github, run, tip } = await nightly();
  await run();
  const theirs = project.edit("AGLOOM.md", "one", "1").commit();
  github.beforeGit = ({ url }) =>
    void (url.includes("receive-pack") && github.origin.git("update-ref", `refs/heads/${BRANCH}`, theirs));
  expect([(await run()).code, tip()]).toEqual([1, theirs]);
});
