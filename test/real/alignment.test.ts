import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { splitLines } from "../../src/core/text/diff";
import { locationOf } from "../../src/core/text/origin";
import { Aligner } from "../../src/generators/command/align";
import { confinedTree } from "../../src/tree/confined";
import { DiskStore } from "../../src/tree/disk";
import { describeWith, generator, withPrograms } from "../support/programs";
import { Sandbox } from "../support/sandbox";
import { describeWithShared, SHARED } from "../support/shared";

const TAG = /⟦([^:⟧]+):(\d+)⟧/;
const markdownIn = ({ dir }) =>
  readdirSync(dir, { recursive: true }).filter((path) => path.endsWith(".md") && statSync(join(dir, path)).isFile());
const headLength = (lines) => (lines[0] === "---\n" ? lines.indexOf("---\n", 1) + 1 : 0);

/** The public collection after a run of rulesync. With tags, each line of a body says where it stands. */
function generated(isTagged) {
  const project = new Sandbox();
  execFileSync(process.execPath, [join(SHARED, "bin/make-project"), "large", project.dir, "--for", "rulesync"]);
  const sources = markdownIn(project);
  for (const path of isTagged ? sources : []) {
    const lines = splitLines(project.read(path));
    const head = headLength(lines);
    writeFileSync(
      project.path(path),
      lines.map((line, at) => (at < head ? line : line.replace(/\S(?=\s*$)/, `$&⟦${path}:${at + 1}⟧`))).join(""),
    );
  }
  execFileSync(generator("rulesync"), ["generate"], { cwd: project.dir, env: withPrograms(project), stdio: "ignore" });
  return { project, sources };
}

/** The top-level key that each line of a frontmatter belongs to. */
function keysOf(lines) {
  let key;
  return lines.slice(0, Math.max(0, headLength(lines) - 1)).map((line) => (key = /^([\w-]+):/.exec(line)?.[1] ?? key));
}

describeWithShared("alignment on the public collection", () =>
  describeWith([generator("rulesync")], "with rulesync", () => {
    test("99% of body lines and 90% of frontmatter lines are placed, and none wrongly", () => {
      const [{ project, sources }, { project: tagged }] = [generated(false), generated(true)];
      const aligner = new Aligner(
        confinedTree(new DiskStore(project.dir), "", { boundary: "", label: (path) => path }),
        sources,
      );
      const score = { body: { right: 0, unplaced: 0, wrong: [] }, head: { right: 0, unplaced: 0, wrong: [] } };
      for (const path of markdownIn(project).filter((each) => !each.startsWith(".rulesync"))) {
        const text = readFileSync(project.path(path), "utf8");
        const [traced, lines, truths] = [
          aligner.align(path, text),
          splitLines(text),
          splitLines(tagged.read(path)).map((line) => TAG.exec(line)),
        ];
        const [keys, main] = [keysOf(lines), truths.find(Boolean)?.[1]];
        const sourceKeys = main ? keysOf(splitLines(project.read(main))) : [];
        let offset = 0;
        lines.forEach((line, at) => {
          const origin = traced.slice(offset, (offset += line.length)).origin;
          const found = origin && locationOf(origin);
          const isHead = at < headLength(lines);
          if (line.trim() === "" || (isHead && !keys[at])) return;
          const isRight = isHead
            ? found?.path === main && sourceKeys[found?.line - 1] === keys[at]
            : found?.path === truths[at]?.[1] && found?.line === Number(truths[at]?.[2]);
          const tally = score[isHead ? "head" : "body"];
          if (found && isRight) tally.right++;
          else if (found) tally.wrong.push(`${path}:${at + 1} at ${found.path}:${found.line}`);
          else if (isHead ? sourceKeys.includes(keys[at]) : truths[at]) tally.unplaced++;
        });
      }
      const share = ({ right, unplaced }) => right / (right + unplaced);
      console.log(
        Object.entries(score)
          .map(
            ([part, { right, unplaced, wrong }]) =>
              `${part}: ${right} right, ${unplaced} unplaced, ${wrong.length} wrong`,
          )
          .join("\n"),
      );
      expect([...score.body.wrong, ...score.head.wrong].slice(0, 10)).toEqual([]);
      expect(share(score.body)).toBeGreaterThanOrEqual(0.99);
      expect(share(score.head)).toBeGreaterThanOrEqual(0.9);
    });
  }),
);
