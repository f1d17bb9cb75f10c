import type { GitEntry } from "../../tree/listed";
import { fieldsOf, type Git } from "../run";
import { fewPathspecs } from "./pathspecs";

/** What makes one commit's files out of another's. */
export interface Delta {
  readonly added: Map<string, GitEntry>;
  readonly removed: Set<string>;
}

/** How each commit differs from `reference`, from one run of git. With `paths`, only at those. */
export function deltasAt(
  git: Git,
  commits: readonly string[],
  reference: string,
  paths: readonly string[],
): Map<string, Delta> {
  const deltas = new Map(commits.map((id): [string, Delta] => [id, { added: new Map(), removed: new Set() }]));
  const input = commits.flatMap((commit) => (commit === reference ? [] : [`${commit} ${reference}\n`])).join("");
  if (input === "") return deltas;
  const args = ["diff-tree", "--stdin", "-r", "-z", "--no-renames", "--no-abbrev", "--ignore-submodules=none"];
  const call = { input, env: { GIT_LITERAL_PATHSPECS: "1" } };
  const fields = fieldsOf(git.text([...args, "--", ...fewPathspecs(paths)], call));
  for (let at = 0, delta = deltas.get(""); at < fields.length; at++) {
    const field = fields[at] ?? "";
    if (!field.startsWith(":")) {
      delta = deltas.get(field);
      continue;
    }
    const [, mode = "", , id = "", status] = field.split(" ");
    const path = fields[++at] ?? "";
    if (status === "D") delta?.removed.add(path);
    else delta?.added.set(path, { mode, id });
  }
  return deltas;
}
