import { TOKEN } from "./action";
import { graphqlViolations, restViolations } from "./github-schemas";
import { git } from "./sandbox";

const REPO = "/repos/{owner}/{repo}";
const PULL = `${REPO}/pulls/{pull_number}`;
const LONGEST_BODY = 65_536;

class Refusal {
  constructor(status, message, errors) {
    Object.assign(this, { status, body: { message, errors } });
  }
}

function refuse(status, message, errors) {
  throw new Refusal(status, message, errors);
}

/** The parts of the API that the action uses, with the rules that GitHub enforces. */
export class GitHubApi {
  pulls = [];
  reviews = [];
  comments = [];
  calls = [];
  violations = [];
  /** Each is used once: `{ route, status, headers, message, after }`. With `after`, the request takes effect first. */
  faults = [];
  user = { login: "github-actions[bot]", type: "Bot" };
  mayCreatePulls = true;
  seesTeams = true;
  withoutPatches = false;
  ignoresHeadFilter = false;
  /** The token may ask neither API for its name. */
  isNameless = false;
  nextId = 100;
  diffs = new Map();

  constructor(github) {
    this.github = github;
  }

  addPull(fields) {
    this.pulls.push({ number: this.pulls.length + 1, state: "open", labels: [], reviewers: [], ...fields });
    return this.pulls.at(-1);
  }

  git(args, input, env) {
    const { origin } = this.github;
    return git(args, { cwd: origin.dir, env: { ...origin.env, ...env }, input })
      .toString()
      .replace(/\n$/, "");
  }

  tip(branch) {
    const { origin } = this.github;
    return origin.has(`refs/heads/${branch}`) ? origin.resolve(`refs/heads/${branch}`) : "";
  }

  describe(pull) {
    const { number, state, title, body, head, base } = pull;
    return {
      number,
      state,
      title,
      body,
      html_url: `${this.github.url}/acme/ledger/pull/${number}`,
      merged_at: pull.mergedAt ? "2026-01-01T00:00:00Z" : null,
      head: { ref: head, sha: pull.mergedAt ?? this.tip(head), repo: { full_name: pull.headRepo ?? "acme/ledger" } },
      base: { ref: base },
    };
  }

  files({ base, head }) {
    const range = `${this.tip(base)}...${this.tip(head) || head}`;
    const key = `${range} ${this.withoutPatches}`;
    return this.diffs.get(key) ?? this.diffs.set(key, this.diff(range)).get(key);
  }

  diff(range) {
    const entries = this.git(["diff", "--raw", "-z", "-M", "--no-abbrev", range])
      .split(/(?:^|\0):(?=\d{6} )/)
      .slice(1);
    const patches = this.git(["diff", "-M", range])
      .split(/^diff --git .*\n/m)
      .slice(1);
    return patches.slice(0, 3000).map((text, index) => {
      const [head, first, second] = entries[index].split("\0");
      const [, , , sha, status] = head.split(" ");
      const patch =
        this.withoutPatches || text.length > 500_000 ? undefined : /^@@ [^]*/m.exec(text)?.[0].replace(/\n$/, "");
      return {
        filename: second || first,
        previous_filename: second ? first : undefined,
        sha,
        status: { A: "added", D: "removed", R: "renamed" }[status[0]] ?? "modified",
        patch,
      };
    });
  }

  newComment(pull, comment, commit) {
    const { path, line, start_line: start = line, side = "RIGHT", body } = comment;
    if (comment.subject_type === "file")
      return { ...comment, line: null, id: this.nextId++, user: this.user, pull: pull.number };
    const hunks = (
      this.files({ ...pull, head: commit }).find(({ filename }) => filename === path)?.patch ?? ""
    ).matchAll(/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))?/gm);
    const ranges = Array.from(hunks, (hunk) => (side === "LEFT" ? [hunk[1], hunk[2]] : [hunk[3], hunk[4]])).map(
      ([from, count = 1]) => [+from, +from + +count - 1],
    );
    const range = ranges.find(([from, to]) => from <= line && line <= to);
    if (!range) refuse(422, "Unprocessable Entity", ["Pull request review thread line must be part of the diff"]);
    if (start < range[0] || comment.start_line >= line)
      refuse(422, "Unprocessable Entity", ["start line must be part of the same hunk"]);
    return { ...comment, id: this.nextId++, body: this.sized(body), user: this.user, pull: pull.number };
  }

  sized(body) {
    return Buffer.byteLength(body ?? "") > LONGEST_BODY
      ? refuse(422, "Body is too long (maximum is 65536 characters)")
      : body;
  }

  own(list, id) {
    const post = list.find((each) => each.id === Number(id)) ?? refuse(404, "Not Found");
    return post.user.login === this.user.login ? post : refuse(403, "Resource not accessible by integration");
  }

  routes = {
    "GET /user": () =>
      this.user.type === "User" && !this.isNameless ? this.user : refuse(403, "Resource not accessible by integration"),
    [`GET ${PULL}`]: ({ pull }) => this.describe(pull),
    [`GET ${PULL}/files`]: ({ pull }) => this.files(pull),
    [`GET ${PULL}/reviews`]: ({ pull }) => this.reviews.filter((review) => review.pull === pull.number),
    [`GET ${PULL}/comments`]: ({ pull }) => this.comments.filter((comment) => comment.pull === pull.number),
    [`POST ${PULL}/reviews`]: ({ pull, body }) => {
      if (body.event !== "COMMENT" || !body.commit_id || !body.body)
        this.violations.push("a review needs event, commit_id and body");
      const review = {
        id: this.nextId++,
        pull: pull.number,
        body: this.sized(body.body),
        user: this.user,
        commit_id: body.commit_id,
      };
      this.comments.push(...(body.comments ?? []).map((comment) => this.newComment(pull, comment, body.commit_id)));
      this.reviews.push(review);
      return review;
    },
    [`PUT ${PULL}/reviews/{review_id}`]: ({ id, body }) =>
      Object.assign(this.own(this.reviews, id), { body: this.sized(body.body) }),
    [`POST ${PULL}/comments`]: ({ pull, body }) =>
      this.comments[this.comments.push(this.newComment(pull, body, body.commit_id)) - 1],
    [`PATCH ${REPO}/pulls/comments/{comment_id}`]: ({ id, body }) =>
      Object.assign(this.own(this.comments, id), { body: this.sized(body.body) }),
    [`DELETE ${REPO}/pulls/comments/{comment_id}`]: ({ id }) =>
      void this.comments.splice(this.comments.indexOf(this.own(this.comments, id)), 1),
    [`GET ${REPO}/pulls`]: ({ query }) =>
      this.pulls
        .filter(
          ({ state, head }) =>
            state === query.get("state") && (this.ignoresHeadFilter || `acme:${head}` === query.get("head")),
        )
        .map((pull) => this.describe(pull)),
    [`POST ${REPO}/pulls`]: ({ body }) => {
      if (!this.mayCreatePulls) refuse(403, "GitHub Actions is not permitted to create or approve pull requests.");
      if (this.pulls.some(({ state, head }) => state === "open" && head === body.head)) {
        refuse(422, "Validation Failed", [{ message: `A pull request already exists for acme:${body.head}.` }]);
      }
      return this.describe(this.addPull({ ...body, body: this.sized(body.body) }));
    },
    [`PATCH ${PULL}`]: ({ pull, body }) => this.describe(Object.assign(pull, body, this.sized(body.body) && {})),
    [`POST ${REPO}/issues/{issue_number}/labels`]: ({ pull, body }) => ({ added: pull.labels.push(...body.labels) }),
    [`POST ${PULL}/requested_reviewers`]: ({ pull, body }) => {
      if (body.team_reviewers.length > 0 && !this.seesTeams)
        refuse(422, "Validation Failed", ["Could not resolve to a node with the global id of 'T_1'."]);
      return { added: pull.reviewers.push(...body.reviewers, ...body.team_reviewers.map((team) => `team:${team}`)) };
    },
    [`POST ${REPO}/git/blobs`]: ({ body }) => ({
      sha: this.git(["hash-object", "-w", "--stdin"], Buffer.from(body.content, body.encoding)),
    }),
    [`POST ${REPO}/git/trees`]: ({ body }) => {
      const env = { GIT_INDEX_FILE: this.github.origin.path(`index-${this.nextId++}`) };
      if (body.base_tree) this.git(["read-tree", body.base_tree], "", env);
      const lines = body.tree.map(({ path, mode, sha, content }) => {
        if (sha === null) return `0 ${"0".repeat(40)}\t${path}\0`;
        return `${mode} ${sha ?? this.git(["hash-object", "-w", "--stdin"], content)}\t${path}\0`;
      });
      this.git(["update-index", "-z", "--index-info"], lines.join(""), env);
      return { sha: this.git(["write-tree"], "", env) };
    },
    [`POST ${REPO}/git/commits`]: ({ body }) => {
      const signer = body.author || body.committer ? {} : { GIT_COMMITTER_NAME: "GitHub (signed)" };
      return {
        sha: this.git(
          ["commit-tree", body.tree, ...body.parents.flatMap((parent) => ["-p", parent])],
          body.message,
          signer,
        ),
      };
    },
    [`POST ${REPO}/git/refs`]: ({ body }) =>
      this.tip(body.ref.replace("refs/heads/", ""))
        ? refuse(422, "Reference already exists")
        : { done: this.git(["update-ref", body.ref, body.sha]) },
    [`PATCH ${REPO}/git/refs/{ref}`]: ({ id, body }) => {
      const lost = this.git(["rev-list", `${body.sha}..refs/${id}`]);
      return lost !== "" && !body.force
        ? refuse(422, "Update is not a fast forward")
        : { done: this.git(["update-ref", `refs/${id}`, body.sha]) };
    },
  };

  async serve({ method, url, headers }, bytes, response) {
    const { pathname, searchParams: query } = new URL(url, this.github.url);
    const body = bytes.length > 0 ? JSON.parse(bytes.toString()) : undefined;
    const send = (status, data, extra) =>
      response.writeHead(status, { "content-type": "application/json", ...extra }).end(JSON.stringify(data));
    if (!headers.authorization?.endsWith(TOKEN) && this.user.type === "Bot")
      return send(401, { message: "Bad credentials" });
    if (pathname === "/api/graphql") {
      this.calls.push({ route: "POST /graphql", body });
      this.violations.push(...(await graphqlViolations(body.query)));
      if (this.isNameless) return send(403, { message: "Resource not accessible by personal access token" });
      return send(200, { data: { viewer: { login: this.user.login } } });
    }
    const patternOf = (route) =>
      new RegExp(
        `^${route
          .replace("{owner}/{repo}", "acme/ledger")
          .replace(/\{\w+_(id|number)\}/g, "(\\d+)")
          .replace("{ref}", "(.+)")}$`,
      );
    const called = `${method} ${decodeURIComponent(pathname.replace("/api/v3", ""))}`;
    const route = Object.keys(this.routes).find((each) => patternOf(each).test(called));
    this.violations.push(...(route ? restViolations(route, query, body) : [`no route for ${called}`]));
    if (!route) return send(404, { message: "Not Found" });
    const short = route
      .replace(PULL, "pull")
      .replace(`${REPO}/`, "")
      .replace(/\/\{\w+\}/, "");
    this.calls.push({ route: short, body, at: performance.now() });

    const [fault] = this.faults[0]?.route === short ? this.faults.splice(0, 1) : [];
    const ids = patternOf(route).exec(called).slice(1);
    const granted = this.github.permissions[route.includes("/git/") ? "contents" : "pull-requests"];
    try {
      if (granted !== "write" && (method !== "GET" || granted !== "read"))
        refuse(403, "Resource not accessible by integration");
      const data =
        fault && !fault.after
          ? undefined
          : this.routes[route]({ pull: this.pulls[ids[0] - 1], id: ids.at(-1), query, body });
      if (fault) return send(fault.status, { message: fault.message ?? "Server Error" }, fault.headers);
      if (!Array.isArray(data)) return send(data ? 200 : 204, data);
      const [page, size] = [Number(query.get("page") ?? 1), Math.min(100, Number(query.get("per_page") ?? 30))];
      const next =
        page * size < data.length
          ? { link: `<${this.github.url}${pathname}?per_page=${size}&page=${page + 1}>; rel="next"` }
          : {};
      send(200, data.slice((page - 1) * size, page * size), next);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) this.violations.push(String(thrown));
      send(thrown.status ?? 500, thrown.body ?? {});
    }
  }
}
