import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { main } from "../../src/cli/main";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli/index.js");
export const isWindows = process.platform === "win32";

/** Nothing listens here, so a test that forgets its server cannot reach GitHub. */
const NOWHERE = "http://127.0.0.1:9";

/** npm puts a dozen folders first that do not exist, and each start of a program would try them all. */
const PATH = [...new Set(process.env.PATH.split(delimiter))].filter((folder) => fs.existsSync(folder)).join(delimiter);

/** Every repository can be served, and has no sample hooks or automatic maintenance, which only cost time. */
const GIT_CONFIG = `[user]
name = tester
email = tester@example.com
[init]
defaultBranch = main
templateDir =
[gc]
auto = 0
[maintenance]
auto = false
[receive]
autogc = false
[http]
receivepack = true
[uploadpack]
allowAnySHA1InWant = true
allowFilter = true`;

/** What git prints. It throws if git fails. */
export function git(args, options) {
  const { status, stdout, stderr, error } = spawnSync("git", args, { ...options, maxBuffer: 1 << 28 });
  if (status !== 0) throw error ?? new Error(`git ${args.join(" ")} failed:\n${stderr}${stdout}`);
  return stdout;
}

/** What is below a folder, to make it again elsewhere. */
function imageOf(folder) {
  return fs.readdirSync(folder, { recursive: true }).map((name) => {
    const stats = fs.lstatSync(join(folder, name));
    return { name, mode: stats.mode, bytes: stats.isFile() ? fs.readFileSync(join(folder, name)) : undefined };
  });
}

function restore(image, folder) {
  fs.mkdirSync(folder, { recursive: true });
  for (const { name, mode, bytes } of image)
    if (bytes) fs.writeFileSync(join(folder, name), bytes, { mode });
    else fs.mkdirSync(join(folder, name));
}

/** Repositories that git has made once in this process, by how it was asked to. */
const prebuilt = new Map();

export function scratch() {
  const folder = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), "drift-test-")));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** Two streams that keep what is written to them, and `result`, which gives that with an exit code. */
export function recorder() {
  const [out, err] = [[], []];
  const into = (chunks) => ({ write: (chunk) => chunks.push(Buffer.from(chunk)) });
  const result = (code) => {
    const [bytes, stderr] = [Buffer.concat(out), Buffer.concat(err).toString()];
    const all = bytes.toString() + stderr;
    // A crash prints no secret and writes no file, so it would satisfy many a test.
    if (all.includes("unexpected failure")) throw new Error(all);
    return { code, bytes, stdout: bytes.toString(), stderr, all };
  };
  return { stdout: into(out), stderr: into(err), result };
}

export async function run(command, args, options) {
  const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const { stdout, stderr, result } = recorder();
  child.stdout.on("data", stdout.write);
  child.stderr.on("data", stderr.write);
  const [code] = await once(child, "close");
  return result(code);
}

/** A project folder with a home of its own. It is a git repository once `init` or `commit` is called. */
export class Sandbox {
  constructor(files = {}, home = scratch(), name = "project") {
    this.home = home;
    this.dir = join(home, name);
    this.env = {
      PATH,
      SystemRoot: process.env.SystemRoot,
      HOME: home,
      USERPROFILE: home,
      TMPDIR: home,
      TEMP: home,
      NODE_DISABLE_COMPILE_CACHE: "1",
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_ALLOW_PROTOCOL: "file:http",
      GITHUB_SERVER_URL: NOWHERE,
      GITHUB_API_URL: NOWHERE,
      GITHUB_GRAPHQL_URL: NOWHERE,
    };
    fs.mkdirSync(this.dir, { recursive: true });
    if (!fs.existsSync(join(home, ".gitconfig"))) {
      this.configure(GIT_CONFIG);
    }
    this.write(files);
  }

  /** Adds to the user's git configuration. */
  configure(text) {
    fs.appendFileSync(join(this.home, ".gitconfig"), `${text}\n`);
  }

  sibling(name, files = {}) {
    return Object.assign(new Sandbox(files, this.home, name), { isBundled: this.isBundled });
  }

  path(file) {
    return join(this.dir, file);
  }

  /** A value is text, bytes, `null` to delete, `{ link }` or `{ executable }`. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      const path = this.path(file);
      if (content === null || typeof content.link === "string") fs.rmSync(path, { recursive: true, force: true });
      if (content === null) continue;
      fs.mkdirSync(dirname(path), { recursive: true });
      if (typeof content.link === "string") fs.symlinkSync(content.link, path);
      else fs.writeFileSync(path, content.executable ?? content);
      if (content.executable) fs.chmodSync(path, 0o755);
    }
    return this;
  }

  edit(file, from, to) {
    const [before, after] = [this.read(file), this.read(file).replace(from, () => to)];
    if (before === after) throw new Error(`${file} does not hold ${from}`);
    return this.write({ [file]: after });
  }

  read(file) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  json(file) {
    return JSON.parse(this.read(file));
  }

  has(file) {
    return fs.existsSync(this.path(file));
  }

  /** Every file outside .git, with its bytes and executable bit. */
  snapshot() {
    const names = fs.readdirSync(this.dir, { recursive: true }).map((name) => name.replaceAll("\\", "/"));
    const files = names.filter((name) => !/^\.git(\/|$)/.test(name) && fs.lstatSync(this.path(name)).isFile()).sort();
    const describe = (name) =>
      (fs.statSync(this.path(name)).mode & 0o100 ? "[x]" : "") + fs.readFileSync(this.path(name), "latin1");
    return Object.fromEntries(files.map((name) => [name, describe(name)]));
  }

  git(...args) {
    return git(args, { cwd: this.dir, env: this.env }).toString().trim();
  }

  init(...options) {
    const [key, folder] = [options.join(), options.includes("--bare") ? this.dir : this.path(".git")];
    if (this.has(".git")) return this;
    if (prebuilt.has(key)) restore(prebuilt.get(key), folder);
    else {
      this.git("init", ...options);
      prebuilt.set(key, imageOf(folder));
    }
    return this;
  }

  commit(message = "Change") {
    this.init().git("add", "--all");
    this.git("commit", "--quiet", "--allow-empty", "--message", message);
    return this.resolve("HEAD");
  }

  /** The commit of `HEAD` or of a full ref name. Starting git is most of a test's time, so a loose ref is read. */
  resolve(ref) {
    const file = [`.git/${ref}`, ref].find((path) => this.has(path));
    const text = file ? this.read(file).trim() : this.git("rev-parse", ref);
    return text.startsWith("ref: ") ? this.resolve(text.slice(5)) : text;
  }

  addRemote(url) {
    const section = `[remote "origin"]\nurl = ${JSON.stringify(url)}\nfetch = +refs/heads/*:refs/remotes/origin/*\n`;
    fs.appendFileSync(this.path(".git/config"), section);
  }

  get objectFormat() {
    return this.read(".git/config").includes("sha256") ? "sha256" : "sha1";
  }

  apply(patch) {
    fs.writeFileSync(join(this.home, "applied.patch"), patch);
    this.git("apply", join(this.home, "applied.patch"));
  }

  /** From here on, the command and the action run as processes of their own, from `dist/`. */
  bundled() {
    this.isBundled = true;
    return this;
  }

  /** Runs the command. A last argument that is an object is added to the environment. */
  async cli(...args) {
    const env = { ...this.env, ...(typeof args.at(-1) === "object" ? args.pop() : {}) };
    if (this.isBundled) return run(process.execPath, [CLI, ...args], { cwd: this.dir, env });
    const { result, ...streams } = recorder();
    return result(await main({ args, cwd: this.dir, env, program: CLI, repeatAfterMs: 0, ...streams }));
  }

  /** The JSON report, with `brief` as one line per file: path, status, cause and source lines. Lint is off unless it is asked for. */
  async check(...args) {
    const { code, stdout, stderr } = await this.cli("check", "--format", "json", "--lint", "off", ...args);
    if (stderr !== "") throw new Error(stderr);
    const report = JSON.parse(stdout);
    return {
      ...report,
      code,
      text: stdout,
      brief: report.files.map(brief),
      rules: report.diagnostics.map(({ rule }) => rule),
    };
  }

  async fix(...args) {
    const result = await this.cli("fix", ...args);
    if (result.code !== 0) throw new Error(`fix exited ${result.code}\n${result.all}`);
    return result;
  }

  /** What `render` writes, or its failure. */
  async render(env = {}) {
    const out = this.sibling(`out-${Math.random()}`);
    const result = await this.cli("render", "--out", out.dir, env);
    return { ...result, files: Object.fromEntries(Object.keys(out.snapshot()).map((file) => [file, out.read(file)])) };
  }
}

export function brief({ path, status, cause, sources }) {
  const place = ({ path, line, endLine }) => path + (line ? `:${line}` : "") + (endLine > line ? `-${endLine}` : "");
  return [path, status, cause, ...sources.map(place)].join(" ");
}

export const config = (adapters = "claude", rest = "") => ({
  ".agloom/config.yml": `adapters: [${adapters}]\n${rest}`,
});

/** A repository whose last commit is in sync. */
export async function synced(files, env = {}, flags = []) {
  const key = JSON.stringify([files, env, flags]);
  if (prebuilt.has(key)) {
    const copy = new Sandbox();
    restore(prebuilt.get(key), copy.dir);
    copy.git("update-index", "--refresh");
    return copy;
  }
  const project = new Sandbox(files).init();
  await project.fix(...flags, env);
  project.commit("Start in sync");
  // A link, a file outside the project or the project's own path would not survive the copy.
  if (!/"link"|"\.\.\/|PROJECT_DIR/.test(key)) prebuilt.set(key, imageOf(project.dir));
  return project;
}

export function fixture(name) {
  const project = new Sandbox();
  fs.cpSync(join(ROOT, "fixtures", name), project.dir, { recursive: true });
  return project;
}

export const manifest = (name, rest = "") =>
  `name: ${name}\nversion: 1.0.0\ndescription: Shared\nauthor: { name: Platform, email: platform@example.com }\n${rest}`;
