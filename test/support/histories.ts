import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { expect } from "vitest";
import { DB } from "./plain";
import { config } from "./sandbox";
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
} from "./team";

export const ENV = { BANK_TOKEN: TOKEN_VALUE };
const PASTED = "ghp_0a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R";
const RULES = `${LEDGER["AGLOOM.md"]}\nQueries live in \`src/db.ts\`.\n`;
const COMMON = { ".gitignore": "", "src/db.ts": DB };
const SCRIPT = `mkdir -p .claude/agents
{ echo "<!-- generated -->"; cat .ruler/main.md; } > CLAUDE.md
cat .ruler/main.md > GEMINI.md
cat .ruler/clerk.md > .claude/agents/clerk.md
`;

/** The ways in which a team makes its agent files. `generate` is the team's own generator, run for real. */
export const WAYS = {
  agloom: {
    files: {
      ...COMMON,
      ...LEDGER,
      ...config("claude, gemini"),
      "AGLOOM.md": RULES,
      [MCP]: LEDGER[MCP] + SECRET_SERVER,
    },
    sources: ["AGLOOM.md", AGENT],
    texts: ["CLAUDE.md", "GEMINI.md", ".claude/agents/clerk.md"],
    data: [".mcp.json", ".gemini/settings.json"],
    generate: (project) => regenerate(project, ENV),
  },
  mirrors: {
    files: {
      ...COMMON,
      "agloom-drift.yml": "mirrors:\n  - { from: AGENTS.md, to: [CLAUDE.md, GEMINI.md] }\n",
      "AGENTS.md": RULES,
    },
    sources: ["AGENTS.md"],
    texts: ["CLAUDE.md", "GEMINI.md"],
    data: [],
    generate: (project) =>
      project.write({ "CLAUDE.md": project.read("AGENTS.md"), "GEMINI.md": project.read("AGENTS.md") }),
  },
  script: {
    files: { ...COMMON, "sync.sh": SCRIPT, ".ruler/main.md": RULES, ".ruler/clerk.md": LEDGER[AGENT] },
    flags: ["--generate", "bash sync.sh"],
    sources: [".ruler/main.md", ".ruler/clerk.md"],
    texts: ["CLAUDE.md", "GEMINI.md", ".claude/agents/clerk.md"],
    data: [],
    generate: (project) => execFileSync("bash", ["sync.sh"], { cwd: project.dir, env: project.env }),
  },
};

/** A team at work. `typed` holds each word that a person typed and has not thrown away themselves. */
export class Team {
  typed = new Set();
  log = [];
  branch = "main";

  constructor(project, way, random) {
    Object.assign(this, { project, way, random, flags: way.flags ?? [] });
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

  /** The outputs that the real generator would change. One that git ignores is no drift. */
  async stale() {
    const { project, way } = this;
    const copy = project.sibling(`real-${this.log.length}-${this.random(1e9)}`);
    fs.cpSync(project.dir, copy.dir, { recursive: true, filter: (path) => !path.endsWith(".git") });
    await way.generate(copy);
    const ignored = project.read(".gitignore").split("\n");
    return way.texts.filter(
      (file) => !ignored.includes(file) && (!project.has(file) || project.read(file) !== copy.read(file)),
    );
  }

  async check() {
    const report = await this.project.cli("check", "--format", "json", ...this.flags);
    if (report.code === 0 && !report.stdout.includes('"not-checked"'))
      expect(await this.stale(), "a pass, but the generator changes").toEqual([]);
    return report;
  }

  async command(...args) {
    const { code, all } = await this.project.cli(...args, ...this.flags, this.random(2) ? ENV : {});
    const [report, left] = [await this.check(), this.everything()];
    const sources = Object.entries(this.project.snapshot()).filter(
      ([path]) => /agloom/i.test(path) || this.way.sources.includes(path),
    );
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
    editSource: () => this.insert(this.pick(this.way.sources), () => this.word()),
    addServer: () => this.project.has(MCP) && append(this.project, MCP, server(this.word())),
    editOutput: () => this.insert(this.pick(this.way.texts), () => this.word()),
    pasteSecret: () => this.insert(this.pick(this.way.texts), () => `Use ${PASTED}`),
    addKey: () => {
      const file = this.pick(this.way.data);
      if (file && this.project.has(file) && !this.project.read(file).includes("<<<<<<<"))
        editJson(this.project, file, (data) => (data[this.word()] = true));
    },
    moveCode: () => {
      const { project } = this;
      project
        .write({ src: null })
        .write({ [`src/part${this.log.length}/db.ts`]: DB })
        .commit();
    },
    regenerate: () => this.atOwnRisk(() => this.way.generate(this.project)),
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
        const own = [...this.way.sources, MCP, ".gitignore"].filter((file) => project.has(file));
        for (const file of own) project.write({ [file]: project.read(file).replace(/^[<=>]{7}.*\n/gm, "") });
        project.git("add", "--all", ...own, "src");
      }),
    ignore: () => {
      const file = this.pick([...this.way.texts, ...this.way.data]);
      append(this.project, ".gitignore", `${file}\n`).git("rm", "--cached", "--force", "--ignore-unmatch", file);
    },
    check: () => this.check(),
    fix: () => this.command("fix"),
    follow: () => this.command("fix", "--follow-renames"),
    discard: () => this.command("fix", "--discard-edits"),
    adopt: () => this.command("adopt"),
  };

  async play() {
    const name = this.pick([...Object.keys(this.moves), "editSource", "editOutput", "branch", "merge", "moveCode"]);
    this.log.push(name);
    await this.moves[name]();
  }
}
