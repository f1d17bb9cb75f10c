import { attemptAll, type Diagnostic, fail, Problem, type Reporter, warning } from "../../../core/diagnostic";
import type { Remote } from "../../../core/generator";
import { libraries } from "../../../core/libraries";
import { climbsOut, nameOf, normalisePath } from "../../../core/paths";
import type { Origin } from "../../../core/text/origin";
import { isGitRef, isGitUrl } from "../../../core/text/url";
import type { Tree } from "../../../core/tree";
import type { DialectContext } from "../../dialects";
import { type Dependency, manifestField } from "../manifest";
import type { Recorded } from "./installed";
import { isExact, isRange, releasesAmong, satisfies } from "./versions";

/** How many of the newest tags are fetched to read their manifests' versions. */
const MOST_RELEASES = 40;

export interface Address {
  readonly source: string;
  readonly subpath: string;
  readonly version: string | undefined;
}

/** `host/owner/repo[@version][//subpath]`, or nothing for a local path. */
export function addressOf(reference: string): Address | undefined {
  const plain = reference.replace(/^https?:\/\//, "").replace(/^git@([^:/]+):/, "$1/");
  if (/^[./~]/.test(plain) || !plain.split("/", 1)[0]?.includes(".")) return undefined;
  const [, source = "", version, subpath = ""] =
    /^(.*?)(?:\.git)?(?:@([^/]*(?:\/[^/]+)*))?(?:\/\/(.*))?$/s.exec(plain) ?? [];
  return { source, version, subpath: normalisePath(subpath) };
}

/** Finds the molds, ingots and ores that a project uses. */
export class Packages {
  constructor(
    private readonly context: DialectContext,
    private readonly installed: readonly Recorded[],
    private readonly locked: readonly Recorded[],
  ) {}

  atRecordedCommit(record: Recorded, report: Reporter): Promise<Tree> {
    const { source, subpath, commit, version, pin } = record;
    return this.open({ source: addressOf(source)?.source ?? source, subpath, version }, commit ?? version, pin, report);
  }

  recordOf({ kind, reference, alias }: Dependency, records = this.installed): Recorded | undefined {
    const { source, subpath } = addressOf(reference) ?? { source: normalisePath(reference), subpath: "" };
    const isSame = (record: Recorded): boolean => normalisePath(record.source) === source && record.subpath === subpath;
    return records.find(
      (record) => record.kind === kind && isSame(record) && (kind !== "ore" || record.alias === alias),
    );
  }

  /** `others` are the constraints that other molds put on the same package. */
  async resolve(
    dependency: Dependency,
    dependent: Tree,
    report: Reporter,
    others: readonly string[] = [],
  ): Promise<Tree> {
    const { reference, pin, kind } = dependency;
    const address = addressOf(reference);
    if (!address) {
      if (dependent.pin || reference.startsWith("~"))
        fail(
          "mold",
          pin(),
          `the ${kind} ${reference} is a local path that only its author has`,
          "Refer to its repository.",
        );
      return this.context.folder(reference, pin);
    }
    const version = address.version ?? dependency.version ?? "latest";
    const lock = isRange(version) || isExact(version) ? this.recordOf(dependency, this.locked) : undefined;
    const stillFits = (record: Recorded | undefined): boolean => {
      const recorded = /v?\d+\.\d+\.\d+.*/.exec(record?.version ?? "")?.[0];
      return (
        record !== undefined &&
        (recorded === undefined || [version, ...others].every((each) => satisfies(recorded, each)))
      );
    };
    const record = [this.recordOf(dependency), lock].find(stillFits);
    if (record?.commit) return this.atRecordedCommit(record, report);
    if (version !== "latest" && version !== "" && !isRange(version) && !isExact(version))
      return this.open(address, version, pin, report);
    return this.open(
      address,
      await this.bestTag(address, dependency, [version, ...others]),
      pin,
      report,
      !isExact(version),
    );
  }

  private async bestTag(address: Address, { kind, pin }: Dependency, constraints: readonly string[]): Promise<string> {
    const tags = await this.context.tags({ url: this.urlOf(address, undefined, pin), pin });
    const [exact] = constraints.filter(isExact).map((version) => version.replace(/^v/, ""));
    const prefixes = [...(address.subpath === "" ? [] : [`${nameOf(address.subpath)}-`]), ""];
    const named = prefixes
      .flatMap((prefix) => [`${prefix}v${exact}`, `${prefix}${exact}`])
      .find((tag) => tags.includes(tag));
    if (exact !== undefined && named !== undefined) return named;

    const failures: Diagnostic[] = [];
    const fetched = await attemptAll(
      (found) => failures.push(found),
      releasesAmong(tags, address.subpath).slice(0, MOST_RELEASES),
      async (release) => ({ ...release, remote: await this.remote(address, release.tag, pin) }),
    );
    if (failures[0]) throw new Problem(failures[0]);
    const semver = libraries.semver();
    const candidates = fetched.flatMap(({ tag, version, remote }) => {
      const tree = remote.tree.within(address.subpath);
      return tree.kind(`${kind}.yaml`) === "file"
        ? [{ tag, version: semver.valid(manifestField(tree, kind, "version")) ?? version }]
        : [];
    });
    const [best] = candidates
      .filter(({ version }) => constraints.every((each) => satisfies(version, each)))
      .sort((a, b) => semver.rcompare(a.version, b.version));
    return (
      best?.tag ??
      fail(
        "mold",
        pin(),
        `no release of ${address.source} meets ${constraints.join(" and ")}`,
        "Loosen the version, or tag a release.",
      )
    );
  }

  private urlOf({ source, subpath }: Address, ref: string | undefined, pin: () => Origin | undefined): string {
    const url = `https://${source}`;
    if (isGitUrl(url) && (ref === undefined || isGitRef(ref)) && !climbsOut(normalisePath(subpath))) return url;
    return fail(
      "mold",
      pin(),
      `${url} at ${ref ?? "its default branch"} is no usable reference`,
      "Write it as host/owner/repo, with a tag, branch or commit.",
    );
  }

  private remote(address: Address, ref: string | undefined, pin: () => Origin | undefined): Promise<Remote> {
    return this.context.remote({ url: this.urlOf(address, ref, pin), ref, pin, archived: true });
  }

  private async open(
    address: Address,
    ref: string | undefined,
    pin: () => Origin | undefined,
    report: Reporter,
    floats = false,
  ): Promise<Tree> {
    const remote = await this.remote(address, ref, pin);
    if (floats || !remote.pinned) {
      const message = `${address.source} is not pinned, and is at ${remote.commit} today`;
      report(warning("unpinned", pin(), message, "Commit .ailloy/installed.yaml, or name an exact version."));
    }
    return remote.tree.within(address.subpath);
  }
}
