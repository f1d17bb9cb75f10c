import { expect, test } from "vitest";
import { config, synced } from "../support/sandbox";
import { runs, seeded } from "../support/shared";
import {
  AGENT,
  append,
  backups,
  editJson,
  LEDGER,
  MCP,
  regenerate,
  SECRET_SERVER,
  server,
  TOKEN_VALUE,
  tryGit,
} from "../support/team";

const STEPS = 14;
const ENV = { BANK_TOKEN: TOKEN_VALUE };
const PASTED = "ghp_0a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R";
const SOURCES = ["AGLOOM.md", AGENT];
const TEXTS = ["CLAUDE.md", "GEMINI.md", ".claude/agents/clerk.md"];
const DATA = [".mcp.json", ".gemini/settings.json"];
const FILES = { ...LEDGER, ...config("claude, gemini"), [MCP]: LEDGER[MCP] + SECRET_SERVER, ".gitignore": "" };

/** A team at work. `typed` holds each word that a person typed and has not thrown away themselves. */
class Team {
  typed = new Set();
  log = [];
  branch = "main";

  constructor(project, random) {
    Object.assign(this, { project, random });
    project.git("branch", "other");
  }

  pick(list) {
    return list[this.random(list.length)];
  }

  word() {
    const word = `typed${this.log.length}x`;
    this.typed.add(word);
    return word;
  }

  insert(file, line) {
    if (!this.project.has(file)) return;
    const lines = this.project.read(file).split("\n");
    const first = lines.lastIndexOf("---") + 1;
    this.project.write({ [file]: lines.toSpliced(first + this.random(lines.length - first), 0, line()).join("\n") });
  }

  everything() {
    const { project } = this;
    return [
      ...Object.values(project.snapshot()),
      ...backups(project),
      project.git("log", "--all", "--patch", "-m"),
    ].join("\n");
  }

  /** What git or the team's own generator overwrites is not ours to answer for. */
  async atOwnRisk(work) {
    await work();
    const left = this.everything();
    for (const word of this.typed) if (!left.includes(word)) this.typed.delete(word);
  }

  async command(...args) {
    const { code, all } = await this.project.cli(...args, this.random(2) ? ENV : {});
    const [report, left] = [await this.project.cli("check"), this.everything()];
    const sources = Object.entries(this.project.snapshot()).filter(([path]) => /agloom/i.test(path));
    expect(
      [...this.typed].filter((word) => !left.includes(word)),
      "lost lines",
    ).toEqual([]);
    expect(code === 0 && report.code !== 0 ? report.all : "", "exit 0, but check fails").toBe("");
    expect(
      [all, report.all, ...sources.flat()].filter((text) => text.includes(TOKEN_VALUE) || text.includes(PASTED)),
      "secrets",
    ).toEqual([]);
  }

  moves = {
    editSource: () => this.insert(this.pick(SOURCES), () => this.word()),
    addServer: () => append(this.project, MCP, server(this.word())),
    editOutput: () => this.insert(this.pick(TEXTS), () => this.word()),
    pasteSecret: () => this.insert(this.pick(TEXTS), () => `Use ${PASTED}`),
    addKey: () => {
      const file = this.pick(DATA);
      if (this.project.has(file) && !this.project.read(file).includes("<<<<<<<"))
        editJson(this.project, file, (data) => (data[this.word()] = true));
    },
    regenerate: () => this.atOwnRisk(() => regenerate(this.project, ENV)),
    commit: () => this.project.commit(),
    branch: () =>
      this.atOwnRisk(() => {
        this.project.commit();
        this.project.git("checkout", (this.branch = this.branch === "main" ? "other" : "main"));
      }),
    merge: () =>
      this.atOwnRisk(() => {
        const { project } = this;
        project.commit();
        if (tryGit(project, "merge", this.branch === "main" ? "other" : "main")) return;
        for (const file of [...SOURCES, MCP, ".gitignore"])
          project.write({ [file]: project.read(file).replace(/^[<=>]{7}.*\n/gm, "") });
        project.git("add", "AGLOOM.md", ".agloom", ".gitignore");
      }),
    ignore: () => {
      const file = this.pick([...TEXTS, ...DATA]);
      append(this.project, ".gitignore", `${file}\n`).git("rm", "--cached", "--force", "--ignore-unmatch", file);
    },
    fix: () => this.command("fix"),
    discard: () => this.command("fix", "--discard-edits"),
    adopt: () => this.command("adopt"),
  };

  async play() {
    const name = this.pick([...Object.keys(this.moves), "editSource", "editOutput", "branch", "merge"]);
    this.log.push(name);
    await this.moves[name]();
  }
}

test.each(Array.from({ length: runs(30) }, (_, seed) => seed + 1))(
  "history %i loses no typed line, passes check after fix, and gives away no secret",
  async (seed) => {
    const team = new Team(await synced(FILES, ENV), seeded(seed * 7919));
    try {
      for (let step = 0; step < STEPS; step++) await team.play();
      await team.moves[team.pick(["fix", "adopt"])]();
      await team.moves.discard();
    } catch (thrown) {
      thrown.message = `after ${team.log.join(", ")}: ${thrown.message}`;
      throw thrown;
    }
  },
);
