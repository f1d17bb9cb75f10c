import { groupBy } from "../core/lazy";
import { isDotenv } from "../core/paths";
import { SETTINGS_FILE } from "../core/settings";
import { isAgentFile } from "./places";
import { findPluginParts } from "./plugins";
import { isProse, type Pages, pulledInBy } from "./pulled-in";
import type { FoundFile, Pull } from "./search";

/**
 * Adds to the files at the tools' own places those that are read because something names them.
 * `isAdded` tells the pages that our own settings add.
 */
export function withNamedFiles(
  found: readonly FoundFile[],
  rendered: readonly string[],
  pages: Pages,
  isAdded: (path: string) => boolean,
): FoundFile[] {
  const all = new Map(found.map((file) => [file.path, file]));
  for (const file of findPluginParts(pages.listing, (path) => pages.text(path)))
    // A project's own servers stay its own if the project is a plugin too.
    if (!(file.path === ".mcp.json" && all.has(file.path))) all.set(file.path, { ...all.get(file.path), ...file });
  const starts = [...found.flatMap(({ path, isRead }) => (isRead ? [path] : [])), ...rendered.filter(isAgentFile)];
  const added = pages.listing
    .filter((path) => isAdded(path) && isProse(path) && !isDotenv(path))
    .map((path) => ({ path, via: SETTINGS_FILE, tool: undefined, how: "glob" as const }));
  const pulled: (Pull & { readonly path: string })[] = [...pulledInBy([...new Set(starts)], pages), ...added];
  for (const [path, pulls] of groupBy(pulled, (each) => each.path)) {
    const known = all.get(path);
    all.set(path, { ...known, path, isRead: (known?.isRead ?? false) || isProse(path), pulls });
  }
  return [...all.values()];
}
