import { describe, expect, test } from "vitest";
import { ENV, Team, WAYS } from "../support/histories";
import { isWindows, Sandbox } from "../support/sandbox";
import { runs, seeded } from "../support/shared";

const STEPS = 14;

describe.for([
  ["agloom", 20],
  ["mirrors", 15],
  ["script", 10],
])("with %s", ([name, full]) => {
  const way = WAYS[name];
  const unlessNoBash = test.skipIf(isWindows && name === "script");
  const start = async (seed) => {
    const project = new Sandbox(way.files).init();
    await project.fix(...(way.flags ?? []), ENV);
    project.commit();
    return new Team(project, way, seeded(seed * 7919));
  };

  unlessNoBash("the real generator is seen to change an output whose source was edited", async () => {
    const team = await start(1);
    expect(await team.stale()).toEqual([]);
    team.insert(way.sources[0], () => "New.");
    expect(await team.stale()).toEqual(["CLAUDE.md", "GEMINI.md"]);
  });

  unlessNoBash.each(Array.from({ length: runs(full) }, (_, seed) => seed + 1))(
    "history %i loses no typed line, passes check after fix, passes only if in sync, and gives away no secret",
    async (seed) => {
      const team = await start(seed);
      try {
        for (let step = 0; step < STEPS; step++) await team.play();
        await team.moves[team.pick(["fix", "adopt", "follow"])]();
        await team.moves.discard();
      } catch (thrown) {
        thrown.message = `after ${team.log.join(", ")}: ${thrown.message}`;
        throw thrown;
      }
    },
  );
});
