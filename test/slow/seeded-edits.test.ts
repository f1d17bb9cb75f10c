import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { describeWithShared, publicProject, seeded } from "../support/shared";

const ROUNDS = 4;
const PER_ROUND = 80;

/** Lines that can take a word: plain frontmatter values, and body lines that occur once in the file. */
function editableLines(text) {
  const lines = text.split("\n");
  const bodyStart = text.startsWith("---") ? lines.indexOf("---", 1) + 1 : 0;
  return [...lines.keys()].filter((index) => {
    const isUnique = lines.filter((other) => other.includes(lines[index].trim())).length === 1;
    return (
      isUnique &&
      (index < bodyStart ? /^(name|model|description): \w/.test(lines[index]) : /[a-z]{4}/.test(lines[index]))
    );
  });
}

function outputsOf(source) {
  const [, kind, rest] = /^\.agloom\/(\w+)\/(.*)$/.exec(source);
  const mirrored = [".claude", ".opencode", ".kilo"].map((folder) => `${folder}/${kind}/${rest}`);
  const [toml, stem] = [rest.replace(/\.md$/, ".toml"), rest.replace(/\.md$/, "")];
  if (kind === "agents") return [...mirrored, `.gemini/agents/${rest}`, `.codex/agents/${toml}`];
  return [
    ...mirrored,
    kind === "skills" ? `.gemini/skills/${rest}` : `.gemini/commands/${toml}`,
    kind === "skills" ? `.agents/skills/${rest}` : `.agents/skills/${stem}/SKILL.md`,
  ];
}

describeWithShared("single-line edits to the public collection", () => {
  test("each gets its cause and its exact source line, and adopt round-trips or declines", async () => {
    const project = publicProject("large").init();
    await project.fix();
    project.commit();
    const random = seeded(4);
    const list = (kind) =>
      readdirSync(project.path(`.agloom/${kind}`))
        .sort()
        .map((name) => `.agloom/${kind}/${name}`);
    const skills = list("skills");
    const commands = list("commands").filter(
      (path) => !skills.includes(path.replace("commands", "skills").replace(/\.md$/, "")),
    );
    const pool = [...list("agents"), ...commands, ...skills.map((folder) => `${folder}/SKILL.md`)];
    const counts = { source: 0, output: 0, adopted: 0 };

    for (let round = 0; round < ROUNDS; round++) {
      const [expected, handEdits] = [{}, []];
      for (let made = 0; made < PER_ROUND;) {
        const [source] = pool.splice(random(pool.length), 1);
        const text = project.read(source);
        const [lines, candidates] = [text.split("\n"), editableLines(text)];
        const index = candidates[random(5) === 0 ? random(2) : random(candidates.length)];
        const place = { path: source, line: index + 1 };
        if (made % 2 === 0) {
          const edited = lines.with(index, lines[index].replace(/(?<=^\w+: |^(?!\w+: ).*)[a-z]/i, "$&Z"));
          const isDeletion = random(4) === 0 && index > 12 && index < lines.length - 3;
          project.write({ [source]: (isDeletion ? lines.toSpliced(index, 1) : edited).join("\n") });
          for (const path of outputsOf(source)) expected[path] = ["source", place];
        } else {
          const path = outputsOf(source)[random(5)];
          const words =
            lines[index].replace(/^(name|model|description): /, "").match(/[A-Za-z][A-Za-z -]{2,30}[a-z]/g) ?? [];
          const word = words.find(
            (each) => project.read(path).split(each).length === 2 && text.split(each).length === 2,
          );
          if (!word) continue;
          project.edit(path, word, `${word[0]}Z${word.slice(1)}`);
          handEdits.push({
            path,
            source,
            original: text,
            typed: project.read(path),
            adopted: text.replace(word, `${word[0]}Z${word.slice(1)}`),
          });
          expected[path] = ["hand-edit", place];
        }
        made++;
      }
      const { files } = await project.check();
      const found = files.map(({ path, cause, sources: [first] }) => [
        path,
        [cause, { path: first.path, line: first.line }],
      ]);
      expect(Object.fromEntries(found)).toEqual(expected);

      const blamed = (cause) => files.filter((file) => file.cause === cause).map(({ sources }) => sources[0].path);
      counts.source += new Set(blamed("source")).size;
      counts.output += blamed("hand-edit").length;

      const { stdout } = await project.cli("adopt");
      const stillOff = new Set((await project.check()).files.map(({ path }) => path));
      for (const { path, source, original, typed, adopted } of handEdits) {
        const isAdopted = stdout.includes(`adopted ${path} into`);
        expect([project.read(path), project.read(source), stillOff.has(path)]).toEqual([
          typed,
          isAdopted ? adopted : original,
          !isAdopted,
        ]);
        counts.adopted += Number(isAdopted);
      }
      project.git("checkout", ".");
    }
    console.log(`${counts.source} source edits, ${counts.output} hand edits, ${counts.adopted} of them adopted`);
    expect([counts.source, counts.output]).toEqual([160, 160]);
    expect(counts.adopted).toBeGreaterThan(counts.output * 0.9);
  }, 600_000);
});
