import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { runAction, TOKEN } from "./action";
import { GitHubApi } from "./github-api";

const REPOSITORY = "acme/ledger";
export const basic = (token) => `basic ${Buffer.from(`x-access-token:${token}`).toString("base64")}`;

/** What a forced push of these refs would leave. Copying is quicker than the five processes of a push. */
function upload(source, bare, refs) {
  const copy = (name, force) => fs.cpSync(source.path(`.git/${name}`), bare.path(name), { recursive: true, force });
  if (source.has(".git/packed-refs") || source.has(".git/reftable"))
    return source.git("push", "--force", bare.dir, ...refs.map((ref) => (ref === "refs" ? "refs/*:refs/*" : ref)));
  copy("objects", false);
  for (const ref of refs) copy(ref, true);
}

/** What a fetch of depth 1 would leave, in the same way. */
function download(bare, clone, ref, name) {
  const ids = bare.git("rev-list", "--objects", "--no-object-names", "--no-walk", ref, "--").split("\n");
  const files = ids.map((id) => `objects/${id.slice(0, 2)}/${id.slice(2)}`);
  if (!files.every((file) => bare.has(file)))
    return clone.git("fetch", "--no-tags", "--depth=1", bare.dir, `+${ref}:${name}`);
  clone.write(Object.fromEntries(files.map((file) => [`.git/${file}`, fs.readFileSync(bare.path(file))])));
  clone.write({ ".git/shallow": `${ids[0]}\n`, [`.git/${name}`]: `${ids[0]}\n` });
}

/** One GitHub on loopback: git over HTTP, and the API with GitHub's rules. */
export class GitHub {
  /** Every git request, with its Authorization headers. */
  gitRequests = [];
  /** Runs before a git request is served. It may answer by itself, and then returns true. */
  beforeGit = () => false;
  permissions = { contents: "write", "pull-requests": "write" };
  checkouts = 0;
  /** Whether checkouts fetch over HTTP too. That costs four times as much, so only a test that watches it asks. */
  servesFetches = false;

  static async start(owner, options = {}) {
    const github = Object.assign(new GitHub(), options);
    github.root = owner.sibling("github");
    const server = createServer((request, response) => void github.serve(request, response));
    await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
    github.url = `http://127.0.0.1:${server.address().port}`;
    github.stop = () => server.close().closeAllConnections();
    github.origin = github.host(REPOSITORY, owner);
    github.api = new GitHubApi(github);
    github.owner = owner;
    onTestFinished(() => {
      github.stop();
      expect(github.api.violations).toEqual([]);
    });
    return github;
  }

  /** Makes a bare repository, and the remote `origin` of `source`, which pushes to it without HTTP. */
  host(name, source) {
    const bare = this.root.sibling(`github/${name}`);
    bare.init("--bare", `--object-format=${source.init().objectFormat}`);
    source.addRemote(bare.dir);
    upload(source, bare, ["refs"]);
    return bare;
  }

  /** A shell script that may refuse pushes over HTTP. It gets `$old`, `$new` and `$ref`. */
  refusePushes(script) {
    const hook = `#!/bin/sh\n[ -n "$REQUEST_METHOD" ] || exit 0\nwhile read old new ref; do\n${script}\ndone\n`;
    this.origin.write({ "hooks/pre-receive": { executable: hook } });
  }

  get pushes() {
    return this.gitRequests.filter(({ method, url }) => method === "POST" && url.endsWith("git-receive-pack")).length;
  }

  /** Pushes the owner's branch, opens its pull request if need be, and makes the test merge. */
  openPull(branch = this.owner.git("branch", "--show-current")) {
    upload(this.owner, this.origin, ["refs/heads/main", `refs/heads/${branch}`]);
    const pull = this.api.pulls.find(({ head }) => head === branch) ?? this.api.addPull({ head: branch, base: "main" });
    this.makeTestMerge(pull);
    return pull;
  }

  makeTestMerge({ number, head, base }) {
    const tree = this.origin.git("merge-tree", "--write-tree", base, head);
    this.origin.write({
      [`refs/pull/${number}/merge`]: this.origin.git("commit-tree", tree, "-p", base, "-p", head, "-m", "Merge"),
    });
  }

  /** "Update branch": a merge of the base, made by the server. */
  updateBranch({ head, base }) {
    const tree = this.origin.git("merge-tree", "--write-tree", head, base);
    const merge = this.origin.git("commit-tree", tree, "-p", head, "-p", base, "-m", `Merge ${base}`);
    this.origin.git("update-ref", `refs/heads/${head}`, merge);
  }

  /** "Squash and merge", which leaves the branch as it is. */
  squash(pull) {
    const tree = this.origin.git("merge-tree", "--write-tree", pull.base, pull.head);
    this.origin.git(
      "update-ref",
      `refs/heads/${pull.base}`,
      this.origin.git("commit-tree", tree, "-p", pull.base, "-m", "Squash"),
    );
    Object.assign(pull, { state: "closed", mergedAt: this.api.tip(pull.head) });
  }

  /** One commit, detached, as the checkout action leaves it. `credentials` is how that stores its token. */
  async checkout(ref, credentials = "none") {
    const workspace = this.owner
      .sibling(`workspace-${++this.checkouts}`)
      .init(`--object-format=${this.owner.objectFormat}`);
    const url = `${this.url}/${REPOSITORY}`;
    workspace.addRemote(url);
    if (!this.servesFetches && !this.owner.isBundled) {
      const shortcut = `[url ${JSON.stringify(this.origin.dir)}]\ninsteadOf = ${url}\n[url "${url}"]\npushInsteadOf = ${url}\n`;
      fs.appendFileSync(workspace.path(".git/config"), shortcut);
    }
    download(this.origin, workspace, ref, "refs/remotes/origin/checked");
    workspace.git("checkout", "--detach", "origin/checked");
    const [key, value] = [`http.${this.url}/.extraheader`, `AUTHORIZATION: ${basic("checkouts-own-token")}`];
    const file = join(workspace.home, `credentials-${this.checkouts}`);
    if (credentials === "config") workspace.git("config", key, value);
    if (credentials === "include") {
      workspace.git("config", "--file", file, key, value);
      workspace.git(
        "config",
        `includeIf.gitdir:${fs.realpathSync(workspace.path(".git")).replaceAll("\\", "/")}.path`,
        file,
      );
    }
    this.gitRequests.length = 0;
    return workspace;
  }

  get env() {
    return {
      GITHUB_SERVER_URL: this.url,
      GITHUB_API_URL: `${this.url}/api/v3`,
      GITHUB_GRAPHQL_URL: `${this.url}/api/graphql`,
    };
  }

  /** Runs the action on a branch, or on a pull request. `prepare` runs between the checkout and the action. */
  async run({
    pull,
    ref = pull ? `refs/pull/${pull.number}/merge` : "refs/heads/main",
    credentials,
    prepare,
    headRepo = REPOSITORY,
    ...options
  } = {}) {
    const workspace = await this.checkout(ref, credentials);
    const side = (branch, name) => ({
      ref: branch,
      sha: this.origin.resolve(`refs/heads/${branch}`),
      repo: name && { full_name: name },
    });
    const payload = pull && {
      number: pull.number,
      pull_request: {
        number: pull.number,
        user: pull.user,
        head: side(pull.head, headRepo),
        base: side(pull.base, REPOSITORY),
      },
    };
    const env = { ...this.env, GITHUB_REF: ref, GITHUB_SHA: workspace.resolve("HEAD"), ...options.env };
    await prepare?.(workspace);
    this.api.calls.length = 0;
    const result = await runAction(workspace, { event: pull ? "pull_request" : "push", payload, ...options, env });
    return { ...result, workspace, calls: this.api.calls.map(({ route }) => route) };
  }

  async serve(request, response) {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    const body = Buffer.concat(chunks);
    if (request.url.startsWith("/api/")) return this.api.serve(request, body, response);
    const authorization = request.rawHeaders.filter(
      (_, at, all) => all[at - 1]?.toLowerCase() === "authorization" && at % 2 === 1,
    );
    const entry = { method: request.method, url: request.url, authorization };
    this.gitRequests.push(entry);
    if (authorization.length > 1) return response.writeHead(400).end('Duplicate header: "Authorization"');
    if (await this.beforeGit(entry, response)) return;
    if (
      request.url.includes("git-receive-pack") &&
      (authorization[0] !== basic(TOKEN) || this.permissions.contents !== "write")
    ) {
      return response
        .writeHead(403, { "content-type": "text/plain" })
        .end(`Permission to ${REPOSITORY}.git denied to github-actions[bot].`);
    }
    this.serveGit(request, body, response);
  }

  serveGit({ url, method, headers }, body, response) {
    const [path, query = ""] = url.split("?");
    const { stdout: answer } = spawnSync("git", ["http-backend"], {
      cwd: this.root.dir,
      input: body,
      maxBuffer: 1 << 28,
      env: {
        ...this.root.env,
        GIT_PROJECT_ROOT: this.root.dir,
        GIT_HTTP_EXPORT_ALL: "1",
        GIT_PROTOCOL: headers["git-protocol"] ?? "",
        HTTP_CONTENT_ENCODING: headers["content-encoding"] ?? "",
        CONTENT_TYPE: headers["content-type"] ?? "",
        PATH_INFO: path.replace(".git/", "/"),
        QUERY_STRING: query,
        REQUEST_METHOD: method,
      },
    });
    const end = answer.indexOf("\r\n\r\n");
    const { Status = "200", ...fields } = Object.fromEntries(
      answer
        .toString("latin1", 0, end)
        .split("\r\n")
        .map((line) => line.split(": ")),
    );
    response.writeHead(parseInt(Status), fields).end(answer.subarray(end + 4));
  }
}
