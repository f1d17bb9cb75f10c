import { posix } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox";
import { runs, seeded } from "../support/shared";

const FOLDERS = ["src", "lib", "web", "web/lib", "tools", "tools/src", ""];
const NAMES = ["a.sh", "b.sh", "c.sh", "d.sh"];
const TASKS = ["build", "lint", "staging", "test", "deploy"];
const SKILL = ".claude/skills/s";

/** Each way to name a file: the agent file, the folder that it is used from, and its line. `cd` is a second name. */
const USES = [
  { file: "CLAUDE.md", from: "", line: (path) => `\`./${path}\`` },
  { file: "CLAUDE.md", from: "", line: (path) => `[it](${path})` },
  { file: "CLAUDE.md", line: (path, cd) => `\`cd ${cd} && sh ${path}\`` },
  { file: ".claude/rules/r.md", from: ".claude/rules", line: (path) => `[it](${path})` },
  { file: `${SKILL}/SKILL.md`, from: SKILL, line: (path) => `\`sh \${CLAUDE_SKILL_DIR}/${path}\`` },
  { file: `${SKILL}/SKILL.md`, from: "", line: (path) => `\`sh $CLAUDE_PROJECT_DIR/${path}\`` },
];

/** What a line leads to, as a shell or a browser would find it. */
function contentAt(files, { from, line }, text) {
  const pattern = line("\0", "\0")
    .replace(/[$()[\]{}.]/g, "\\$&")
    .replaceAll("\0", "(\\S+?)");
  const names = new RegExp(`${pattern}$`).exec(text).slice(1);
  return files.get(posix.join(from ?? "", ...names));
}

test.each(Array.from({ length: runs(50) }, (_, seed) => seed + 1))(
  "after the moves and renames of history %i, every name is as it was or leads to the same file or command",
  async (seed) => {
    const random = seeded(seed * 104729);
    const pick = (list) => list[random(list.length)];
    const files = new Map();
    // To git, a file that takes the place of another in one commit is an edit of it.
    let committed = new Set();
    const isTaken = (path) => files.has(path) || committed.has(path);
    let made = 0;
    const freePath = () => {
      const path = posix.join(pick(FOLDERS), pick(NAMES));
      return isTaken(path) ? freePath() : path;
    };
    const add = (path = freePath()) => files.set(path, `${++made} ${String(made).repeat(30)}\n`.repeat(3));
    for (let count = 0; count < 7; count++) add();
    const recipe = () => pick([`./run ${++made}`, `./run ${++made}`, "./ship $@"]);
    const tasks = new Map(TASKS.slice(0, 3).map((name) => [name, recipe()]));
    const commandOf = (name) => tasks.get(name)?.replace("$@", name);

    const claims = [...files.keys()].flatMap((path) =>
      USES.filter(({ from }) => from !== undefined || path.includes("/")).map((use) => {
        const from = use.from ?? posix.dirname(path);
        return {
          file: use.file,
          text: use.line(posix.relative(from, path), from),
          leadsTo: (text) => contentAt(files, use, text),
        };
      }),
    );
    for (const name of tasks.keys())
      claims.push({
        file: "CLAUDE.md",
        text: `\`make ${name}\``,
        leadsTo: (text) => commandOf(/make (\w+)/.exec(text)[1]),
      });
    const before = claims.map(({ text, leadsTo }) => leadsTo(text));

    const project = new Sandbox();
    const save = () => {
      const makefile = Array.from(tasks, ([name, body]) => `${name}:\n\t${body}\n`).join("");
      const stale = Object.keys(project.snapshot()).filter((path) => path.endsWith(".sh") && !files.has(path));
      project.write({ ...Object.fromEntries([...stale.map((path) => [path, null]), ...files]), Makefile: makefile });
      committed = new Set(files.keys());
    };
    const move = (map, from, to) => !map.has(to) && map.set(to, map.get(from)).delete(from);
    const changes = [
      () => move(files, pick([...files.keys()]), freePath()),
      () => add(),
      () => files.size > 3 && files.delete(pick([...files.keys()])),
      () => {
        const [from, to] = [pick(FOLDERS.slice(0, -1)), pick([...FOLDERS, "apps/one"])];
        for (const path of [...files.keys()].filter((each) => each.startsWith(`${from}/`)))
          if (!isTaken(posix.join(to, path.slice(from.length + 1))))
            move(files, path, posix.join(to, path.slice(from.length + 1)));
      },
      () => move(tasks, pick([...tasks.keys()]), pick(TASKS)),
      (name = pick(TASKS)) => tasks.has(name) || tasks.set(name, recipe()),
    ];
    for (const { file } of claims)
      project.write({
        [file]: claims.flatMap((claim, at) => (claim.file === file ? [`- Rule r${at}: ${claim.text}\n`] : [])).join(""),
      });
    save();
    project.commit();
    for (let step = 0; step < 6; step++) {
      for (let count = pick([1, 1, 2]); count > 0; count--) pick(changes)();
      save();
      if (step < 5 || random(2) === 0) project.commit();
    }
    await project.fix("--follow-renames");

    const after = claims.map(({ file }, at) => new RegExp(`r${at}: (.*)`).exec(project.read(file))[1]);
    const rewritten = claims.flatMap((claim, at) => (after[at] === claim.text ? [] : [{ ...claim, at }]));
    expect(
      rewritten
        .filter(({ leadsTo, at }) => leadsTo(after[at]) !== before[at])
        .map(({ text, at }) => `${text} became ${after[at]}`),
    ).toEqual([]);
    // A history in which nothing is rewritten would prove nothing.
    if (seed === 1) expect(rewritten.length).toBeGreaterThan(0);
  },
);
