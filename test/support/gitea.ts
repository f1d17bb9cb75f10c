import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { runAction } from "./action";
import { basic } from "./github";
import { program } from "./programs";

const OWNER = "acme";
const NOBODY = 65534;
const SCOPES = { personal: "all", nameless: "write:repository,write:issue" };
const WORKFLOW = "on: [push, pull_request]\njobs:\n  check:\n    runs-on: tests\n    steps:\n      - run: exit 0\n";

/** Gitea does much in queues, so its answers can lag. */
const eventually = (probe) => vi.waitFor(probe, { timeout: 90_000, interval: 100 });

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function settings(home, port, user) {
  const sections = {
    DEFAULT: { RUN_USER: user, WORK_PATH: home },
    server: {
      HTTP_ADDR: "127.0.0.1",
      HTTP_PORT: port,
      ROOT_URL: `http://127.0.0.1:${port}/`,
      DISABLE_SSH: true,
      OFFLINE_MODE: true,
    },
    database: { DB_TYPE: "sqlite3", PATH: join(home, "db"), SQLITE_JOURNAL_MODE: "WAL", SQLITE_TIMEOUT: 20_000 },
    security: { INSTALL_LOCK: true },
    "cron.update_checker": { ENABLED: false },
    log: { LEVEL: "Error" },
  };
  const lines = Object.entries(sections).flatMap(([name, keys]) => [
    `[${name}]`,
    ...Object.entries(keys).map((pair) => pair.join(" = ")),
  ]);
  return `${lines.slice(1).join("\n")}\n`;
}

/** A real Gitea on loopback. It is told of a runner, so that events and job tokens are its own. */
export class Gitea {
  tasks = [];
  repositories = 0;

  async start() {
    const [home, port] = [fs.mkdtempSync(join(tmpdir(), "drift-gitea-")), await freePort()];
    // It refuses to run as root.
    const account = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    const user = account.uid ? "nobody" : userInfo().username;
    // Another user may not be able to enter the checkout, so it gets its own copy.
    const [binary, config] = [join(home, "gitea"), join(home, "app.ini")];
    fs.copyFileSync(program("gitea"), binary);
    fs.writeFileSync(config, settings(home, port, user));
    if (account.uid) for (const path of [home, config]) fs.chownSync(path, NOBODY, NOBODY);
    const options = { cwd: home, env: { PATH: "/usr/bin:/bin", HOME: home, USER: user }, ...account };
    const admin = (line) =>
      execFileSync(binary, ["-c", config, ...line.split(" ")], options)
        .toString()
        .trim()
        .split("\n")
        .at(-1);
    admin("migrate");
    admin(
      `admin user create --admin --username ${OWNER} --email ${OWNER}@example.com --random-password --must-change-password=false`,
    );
    const tokenFor = (name) =>
      admin(`admin user generate-access-token -u ${OWNER} -t ${name} --scopes ${SCOPES[name]} --raw`);
    this.tokens = Object.fromEntries(Object.keys(SCOPES).map((name) => [name, tokenFor(name)]));
    Object.assign(this, { home, url: `http://127.0.0.1:${port}` });
    this.server = spawn(binary, ["-c", config, "web"], { ...options, stdio: "ignore" });
    const { token } = await eventually(() => this.api("POST", "/admin/actions/runners/registration-token"));
    ({ runner: this.runner } = await this.asRunner("Register", { name: "tests", labels: ["tests"], token }));
  }

  async stop() {
    if (this.server?.kill("SIGKILL")) await once(this.server, "exit");
    if (this.home) fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  async send(method, path, headers, body) {
    const response = await fetch(this.url + path, {
      method,
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    return text && JSON.parse(text);
  }

  api(method, path, body) {
    return this.send(method, `/api/v1${path}`, { authorization: `token ${this.tokens.personal}` }, body);
  }

  asRunner(call, body) {
    const headers = this.runner && { "x-runner-uuid": this.runner.uuid, "x-runner-token": this.runner.token };
    return this.send("POST", `/api/actions/runner.v1.RunnerService/${call}`, headers, body);
  }

  /** The context of the job that Gitea starts for an event. The job never ends, so its token stays valid. */
  jobFor(wanted) {
    return eventually(async () => {
      const { task } = await this.asRunner("FetchTask", {});
      if (task) this.tasks.push(task.context);
      const job = this.tasks.findLast((each) => Object.entries(wanted).every(([key, value]) => each[key] === value));
      if (!job) throw new Error(`no job for ${JSON.stringify(wanted)}`);
      return job;
    });
  }

  /** A public repository with the project's main. */
  async host(project, name = `ledger${++this.repositories}`) {
    await this.api("POST", "/user/repos", { name, default_branch: "main" });
    project.write({ ".gitea/workflows/check.yml": WORKFLOW }).commit("Check the agent files");
    const repository = new GiteaRepository(this, `${OWNER}/${name}`, project);
    repository.push("main");
    await this.jobFor({ repository: repository.name });
    return repository;
  }
}

/** One repository, in the words of `forgeContract`. */
class GiteaRepository {
  checkouts = 0;

  constructor(gitea, name, project) {
    Object.assign(this, { gitea, name, project, url: `${gitea.url}/${name}` });
    project.addRemote(this.url);
    project.git("config", "http.extraheader", `Authorization: ${basic(gitea.tokens.personal)}`);
  }

  api = (method, path, body) => this.gitea.api(method, `/repos/${this.name}${path}`, body);
  push = (branch) => this.project.git("push", "origin", branch);
  fetch = (branch) => this.project.git("pull", "--ff-only", "origin", branch);
  tip = (branch) => this.project.git("ls-remote", "origin", `refs/heads/${branch}`).split("\t")[0];
  pulls = async () => (await this.api("GET", "/pulls?state=all")).sort((a, b) => a.number - b.number);
  opens = async (url) => url.startsWith(this.gitea.url) && (await fetch(url)).ok;
  updateBranch = (number) => eventually(() => this.api("POST", `/pulls/${number}/update`));
  squash = (number) => eventually(() => this.api("POST", `/pulls/${number}/merge`, { Do: "squash" }));

  async propose(branch, title) {
    this.push(branch);
    const known = (await this.pulls()).find(({ head }) => head.ref === branch);
    return (known ?? (await eventually(() => this.api("POST", "/pulls", { base: "main", head: branch, title }))))
      .number;
  }

  /** As the page shows them. An edited review keeps its old text in the list of reviews. */
  async reviews() {
    const timeline = await this.api("GET", "/issues/1/timeline");
    return timeline
      .filter(({ type, body }) => type === "review" && body.includes("agloom-drift"))
      .map(({ body }) => body);
  }

  async comments() {
    const reviews = await this.api("GET", "/pulls/1/reviews");
    const all = await Promise.all(reviews.map(({ id }) => this.api("GET", `/pulls/1/reviews/${id}/comments`)));
    return all.flat().map(({ path, position, body }) => ({ path, line: position, body }));
  }

  async answer(body) {
    const [{ path, line }] = await this.comments();
    await this.api("POST", "/pulls/1/reviews", {
      event: "COMMENT",
      body: "",
      comments: [{ path, new_position: line, body }],
    });
  }

  async run(event, inputs = {}, token = "job") {
    const sha = this.tip(event === "push" ? "main" : "topic");
    const job = await this.gitea.jobFor({ repository: this.name, event_name: event, sha });
    const workspace = this.project.sibling(`workspace-${++this.checkouts}`).init();
    workspace.addRemote(this.url);
    workspace.git("fetch", "--depth=1", "origin", sha);
    workspace.git("checkout", "--detach", sha);
    const context = Object.entries(job).filter(([key]) =>
      /_url$|^(ref|sha|repository|actor|run_id|run_number)$/.test(key),
    );
    return runAction(workspace, {
      event,
      payload: job.event,
      inputs: { token: this.gitea.tokens[token] ?? job.token, ...inputs },
      env: {
        GITEA_ACTIONS: "true",
        ...Object.fromEntries(context.map(([key, value]) => [`GITHUB_${key.toUpperCase()}`, String(value)])),
      },
    });
  }
}
