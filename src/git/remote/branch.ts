import { fail } from "../../core/diagnostic";
import { fetchCommits, remoteName } from "../fetch";
import { HISTORY_DEPTHS } from "../history";
import type { Repository } from "../repository";
import type { Git } from "../run";

/** A refusal has all that git said, and the gist of it. */
export type PushResult = { readonly commit: string } | { readonly said: string; readonly detail: string };

const PROGRESS = /^(?:Resolving|Counting|Compressing|Enumerating|Processing|Processed|Total)\b/;

/** What the server said about a push, without its progress. */
function serversReason(stderr: string): string | undefined {
  const said = stderr
    .split(/[\r\n]+/)
    .flatMap(
      (line) =>
        /^remote: (?:error:)?[\s-]*(\S.*?)\s*$|^ ! \[remote rejected\] .*? \((.*)\)$/
          .exec(line)
          ?.slice(1)
          .find(Boolean) ?? [],
    );
  return (
    said
      .filter((line) => /\w/.test(line) && !PROGRESS.test(line))
      .join(" ")
      .slice(0, 700) || undefined
  );
}

/** One branch on the checkout's remote. */
export class RemoteBranch {
  private readonly git: Git;
  private readonly ref: string;

  constructor(
    private readonly repository: Repository,
    readonly name: string,
  ) {
    // Were our token refused, git would otherwise try whatever the runner has stored.
    this.git = repository.git.in(repository.root, [["credential.helper", ""]]);
    this.ref = `refs/heads/${name}`;
  }

  /** The commit that it is at now. Nothing if there is no such branch. */
  async id(): Promise<string | undefined> {
    const listing = await this.git.start(["ls-remote", "--", this.remote(), this.ref]);
    if (!listing.ok) this.cannotRead(this.git.reason(listing));
    return listing.stdout
      .toString()
      .split("\n")
      .find((line) => line.endsWith(`\t${this.ref}`))
      ?.split("\t")[0];
  }

  /** The same, fetched with its parents. */
  async tip(): Promise<string | undefined> {
    const tip = await this.id();
    if (tip === undefined || this.repository.commitOf(tip) !== undefined) return tip;
    return (await fetchCommits(this.repository, [[tip], [this.ref]], HISTORY_DEPTHS[0]))
      ? tip
      : this.cannotRead("its commit could not be fetched");
  }

  /** Without `lease` it is never forced. With one, it replaces exactly that commit, or the empty string for none. */
  async push(commit: string, lease?: string): Promise<PushResult> {
    const options = ["--progress", "--no-verify", "--no-follow-tags", "--no-signed", "--recurse-submodules=no"];
    const force = lease === undefined ? [] : [`--force-with-lease=${this.ref}:${lease}`];
    const result = await this.git.start(["push", ...options, ...force, "--", this.remote(), `${commit}:${this.ref}`]);
    return result.ok
      ? { commit }
      : { said: result.stderr, detail: serversReason(result.stderr) ?? this.git.reason(result) };
  }

  delete(lease: string): Promise<PushResult> {
    return this.push("", lease);
  }

  private cannotRead(why: string): never {
    return fail(
      "push-failed",
      undefined,
      `cannot read the branch ${this.name}: ${why}`,
      "Check the token and the network.",
    );
  }

  private remote(): string {
    return (
      remoteName(this.repository) ??
      fail("push-failed", undefined, "the checkout has no remote to push to", "Use actions/checkout.")
    );
  }
}
