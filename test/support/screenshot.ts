// `npm run screenshot` makes docs/review.png: the built action's review on a real Gitea, in the `chromium` on the path.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Gitea } from "./gitea";
import { fixture, ROOT, run } from "./sandbox";

test("docs/review.png", async () => {
  const gitea = new Gitea();
  onTestFinished(() => gitea.stop());
  await gitea.start();
  const project = fixture("demo").bundled();
  const forge = await gitea.host(project, "ledger");
  project.git("checkout", "-b", "topic");
  project.edit("AGLOOM.md", "npm test", "pnpm test").commit("Switch to pnpm");
  const number = await forge.propose("topic", "Switch to pnpm");
  expect(await forge.run("pull_request")).toMatchObject({ code: 1, warnings: [] });

  const flags = [
    ...["--headless", "--disable-gpu", "--hide-scrollbars", "--no-first-run", "--disable-background-networking"],
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    `--user-data-dir=${project.sibling("browser").dir}`,
    "--window-size=1100,1420",
    `--screenshot=${join(ROOT, "docs/review.png")}`,
  ];
  expect((await run("chromium", [...flags, `${forge.url}/pulls/${number}`], { env: project.env })).code).toBe(0);
});
