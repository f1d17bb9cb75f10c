import type { LinkTo } from "../report/markup";
import type { Job } from "./job";

/** Links into the commit that was checked. */
export function linksOf({ event, forge, checkout, dirs }: Job, commit = checkout?.head): LinkTo | undefined {
  if (!checkout || event.repository === "" || dirs.some(({ repository }) => repository !== checkout.repository))
    return undefined;
  const { entries } = checkout.repository.storeAt(commit);
  return (location) => (entries.has(location.path) ? forge.links.file(commit ?? "", location) : undefined);
}

export function fullPatchPointer({ forge: { links } }: Pick<Job, "forge">): string {
  const run = links.run === undefined ? "this run" : `[this run](${links.run})`;
  return `The full patch is the \`patch\` output of ${run}, and \`agloom-drift check --format patch\` prints it.`;
}
