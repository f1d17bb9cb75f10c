import { expect, test } from "vitest";
import { moveDb, plain } from "./plain";
import { synced } from "./sandbox";
import { BRANCH, TWENTY_LINES } from "./situations";

/**
 * What every forge must do. `host` puts a project on the server, and gives:
 *
 * - `push(branch)`, `fetch(branch)`, `tip(branch)`, and `propose(branch, title)`, which pushes and gives the pull request's number
 * - `run(event, inputs, token)`: the action, with the `job`'s token, a `personal` one, or a `nameless` one that may not ask who it is
 * - `reviews()` and `comments()` of the first pull request, and `pulls()`
 * - `answer(text)`, `updateBranch(number)` and `squash(number)`, as a person would
 * - `opens(url)`
 */
export function forgeContract(host) {
  async function pullRequest() {
    const project = await synced(TWENTY_LINES);
    const forge = await host(project);
    project.git("checkout", "-b", "topic");
    const push = async (inputs, token) => {
      project.commit();
      await forge.propose("topic", "A change");
      return forge.run("pull_request", inputs, token);
    };
    return { project, forge, push };
  }

  async function staleMain() {
    const project = await synced(TWENTY_LINES);
    project.edit("AGLOOM.md", "line 3\n", "three\n").commit();
    const forge = await host(project);
    const run = () => {
      forge.push("main");
      return forge.run("push", { mode: "pull-request" }, "personal");
    };
    return { project, forge, run };
  }

  const current = async (forge) => (await forge.reviews()).filter((body) => body.includes("###"));
  const places = async (forge) => (await forge.comments()).map(({ path, line }) => `${path}:${line}`).sort();

  test.each(["job", "personal", "nameless"])(
    "with a %s token, one review follows the pull request from drift to clean",
    async (token) => {
      const { project, forge, push } = await pullRequest();
      project.edit("AGLOOM.md", "line 7\n", "seven\n");
      expect(await push({}, token)).toMatchObject({ code: 1, warnings: [] });
      await forge.run("pull_request", {}, token);
      expect([await forge.reviews(), await places(forge)]).toEqual([
        [expect.stringContaining("+seven")],
        ["AGLOOM.md:7"],
      ]);

      project.edit("AGLOOM.md", "line 15\n", "fifteen\n");
      await push({}, token);
      expect([await forge.reviews(), await places(forge)]).toEqual([
        [expect.stringContaining("+fifteen")],
        ["AGLOOM.md:15", "AGLOOM.md:7"],
      ]);

      await project.fix();
      expect(await push({}, token)).toMatchObject({ code: 0, warnings: [] });
      expect([await forge.reviews(), await places(forge)]).toEqual([[expect.stringContaining("✅")], []]);
    },
  );

  test("a pull request that was always clean gets no post", async () => {
    const { project, forge, push } = await pullRequest();
    project.write({ "README.md": "Hello\n" });
    expect([(await push()).code, await forge.reviews()]).toEqual([0, []]);
  });

  test("a person's answer outlives the comment that it answers", async () => {
    const { project, forge, push } = await pullRequest();
    project.edit("AGLOOM.md", "line 7\n", "seven\n");
    await push();
    await forge.answer("Why is that?");
    await project.fix();
    await push();
    expect(await current(forge)).toEqual([expect.stringContaining("✅")]);
    expect((await forge.comments()).map(({ body }) => body)).toContain("Why is that?");
  });

  test("a hand edit gets its comment on the edited line, and every link opens", async () => {
    const { project, forge, push } = await pullRequest();
    project.edit("CLAUDE.md", "line 9\n", "mine\n");
    const { summary } = await push();
    const texts = [summary, ...(await forge.reviews()), ...(await forge.comments()).map(({ body }) => body)];
    const links = new Set(texts.join().match(/(?<=\]\()http[^)]+/g));
    expect([await places(forge), links.size]).toEqual([["CLAUDE.md:9"], 2]);
    for (const link of links) expect(await forge.opens(link), link).toBe(true);
  });

  test("a moved file that an agent file names gets a comment", async () => {
    const project = plain({ "CLAUDE.md": "See `src/db.ts`.\n" });
    const forge = await host(project);
    project.git("checkout", "-b", "topic");
    moveDb(project).commit();
    await forge.propose("topic", "A change");
    expect(await forge.run("pull_request")).toMatchObject({ code: 0, warnings: [{ file: "CLAUDE.md" }] });
    expect(await places(forge)).toEqual([expect.stringMatching(/^src\/store\/db\.ts:(?:1|null)$/)]);
  });

  test("commit mode pushes the repair, and the notice of an overwritten edit stays", async () => {
    const { project, forge, push } = await pullRequest();
    project.edit("CLAUDE.md", "line 9\n", "mine\n");
    const { code, outputs } = await push({ mode: "commit" });
    expect([code, outputs.commit]).toEqual([0, forge.tip("topic")]);
    forge.fetch("topic");
    expect(project.read("CLAUDE.md")).toBe(project.read("AGLOOM.md"));
    project.write({ "README.md": "Hello\n" });
    await push({ mode: "commit" });
    expect(await forge.reviews()).toEqual([expect.stringMatching(/in sync[^]*overwritten.*`CLAUDE.md`/)]);
  });

  test("the bot opens, updates and closes its own pull request, and never touches a person's", async () => {
    const { project, forge, run } = await staleMain();
    project.git("checkout", "-b", "topic");
    project.write({ "README.md": "Hello\n" }).commit();
    await forge.propose("topic", "A change");
    project.git("checkout", "main");
    const theirs = { title: "A change", state: "open" };

    const { outputs, summary } = await run();
    expect([outputs["pull-request"], await forge.pulls()]).toMatchObject(["2", [theirs, { state: "open" }]]);
    expect(await forge.opens(/Pull request 2\]\(([^)]+)/.exec(summary)[1])).toBe(true);

    project.edit("AGLOOM.md", "line 4\n", "four\n").commit();
    await run();
    expect(await forge.pulls()).toMatchObject([theirs, { state: "open", body: expect.stringContaining("+four") }]);

    await project.fix();
    project.commit();
    await run();
    expect([await forge.pulls(), forge.tip(BRANCH)]).toMatchObject([[theirs, { state: "closed" }], ""]);
  });

  test("the branch stays the bot's after an update from its base, and after a squash merge", async () => {
    const { project, forge, run } = await staleMain();
    await run();
    project.write({ "README.md": "Hello\n" }).commit();
    forge.push("main");
    await forge.updateBranch(1);
    project.edit("AGLOOM.md", "line 4\n", "four\n").commit();
    expect(await run()).toMatchObject({ code: 0, warnings: [], outputs: { "pull-request": "1" } });

    project.write({ "README.md": "Hello again\n" }).commit();
    forge.push("main");
    await forge.updateBranch(1);
    await forge.squash(1);
    forge.fetch("main");
    project.edit("AGLOOM.md", "line 5\n", "five\n").commit();
    expect(await run()).toMatchObject({ code: 0, warnings: [], outputs: { "pull-request": "2" } });
  });
}
