import { get, isList } from "../core/formats/data";
import { tryParse } from "../core/formats/parse";
import { groupBy } from "../core/lazy";
import { ancestorsOf, climbsOut, folderOf, isAbsolutePath, isWithin, joinPath, normalisePath } from "../core/paths";
import type { FoundFile } from "./search";
import type { Role } from "./tool";

export const MANIFEST = ".claude-plugin/plugin.json";
export const MARKETPLACE = ".claude-plugin/marketplace.json";

/** Each key of a manifest that takes paths: the plugin's usual place, and whether the key takes the place of that. */
export const PART_KEYS: Readonly<
  Record<string, { readonly usual: string; readonly role: Role; readonly replaces: boolean }>
> = {
  skills: { usual: "skills", role: "skill", replaces: false },
  commands: { usual: "commands", role: "command", replaces: true },
  agents: { usual: "agents", role: "agent", replaces: true },
  outputStyles: { usual: "output-styles", role: "rule", replaces: true },
  hooks: { usual: "hooks/hooks.json", role: "settings", replaces: false },
  mcpServers: { usual: ".mcp.json", role: "mcp", replaces: false },
};

function inside(folder: string, written: unknown): string[] {
  const path = typeof written === "string" && !isAbsolutePath(written) ? normalisePath(written) : "..";
  return climbsOut(path) ? [] : [normalisePath(joinPath(folder, path))];
}

/** The folder of a marketplace's entry, from the marketplace's top, unless the plugin lies elsewhere. */
export function folderOfEntry(marketplace: unknown, entry: unknown): string | undefined {
  const source = get(entry, "source");
  const isBare = typeof source === "string" && !source.startsWith(".");
  const [root = ""] = isBare ? inside("", get(get(marketplace, "metadata"), "pluginRoot")) : [];
  return inside(root, source)[0];
}

function roleBelow(place: string, role: Role, path: string, has: (path: string) => boolean): Role | undefined {
  if (role === "settings" || role === "mcp") return path === place ? role : undefined;
  if (!path.endsWith(".md") || !isWithin(place, path)) return undefined;
  if (role !== "skill") return role;
  const own = ancestorsOf(path).findLast(
    (folder) => (folder === place || folderOf(folder) === place) && has(joinPath(folder, "SKILL.md")),
  );
  if (own === undefined) return undefined;
  // A skill at the top has the whole plugin around it.
  return path === joinPath(own, "SKILL.md") ? "skill" : own === "" ? undefined : "skill-page";
}

/** `descriptions` are its manifest and its entries in marketplaces. Paths start at the plugin's folder. */
function partsOf(descriptions: readonly unknown[], paths: readonly string[]): [string, Role][] {
  const known = new Set(paths);
  const places = Object.entries(PART_KEYS).flatMap(([key, { usual, role, replaces }]) => {
    const named = descriptions.flatMap((each) => [get(each, key)].flat().flatMap((path) => inside("", path)));
    return [...named, ...(replaces && named.length > 0 ? [] : [usual])].map((place) => ({ place, role }));
  });
  return paths.flatMap((path): [string, Role][] => {
    if (path === MANIFEST || path === "SKILL.md") return [[path, path === MANIFEST ? "manifest" : "skill"]];
    const role = places
      .map(({ place, role: own }) => roleBelow(place, own, path, (each) => known.has(each)))
      .find(Boolean);
    // Git lists a skill's folder only if it is a link.
    const isLinkedSkill = /^skills(?:\/[^/.]+)?$/.test(path);
    return role || isLinkedSkill ? [[path, role ?? "skill-page"]] : [];
  });
}

/** The manifests, marketplaces and parts of the Claude Code plugins among these files. */
export function findPluginParts(listing: readonly string[], textOf: (path: string) => string | undefined): FoundFile[] {
  const described = listing.filter((path) => path.includes(".claude-plugin/") && !path.includes("node_modules/"));
  const named = (name: string): { root: string; path: string; data: unknown }[] =>
    described
      .filter((path) => path === name || path.endsWith(`/${name}`))
      .map((path) => ({
        root: folderOf(folderOf(path)),
        path,
        data: tryParse(textOf(path) ?? "", "jsonc", path)?.data,
      }));
  const marketplaces = named(MARKETPLACE);
  const entries = marketplaces.flatMap(({ root, data }) => {
    const plugins = get(data, "plugins");
    return (isList(plugins) ? plugins : []).flatMap((entry) => {
      const folder = folderOfEntry(data, entry);
      return folder === undefined ? [] : [{ root: normalisePath(joinPath(root, folder)), data: entry }];
    });
  });
  const plugins = groupBy([...named(MANIFEST), ...entries], ({ root }) => root);
  // A file belongs to the nearest plugin above it.
  const files = groupBy(plugins.size > 0 ? listing : [], (path) =>
    ancestorsOf(path).find((folder) => plugins.has(folder)),
  );
  const parts = [...plugins].flatMap(([root, descriptions]) => {
    const paths = (files.get(root) ?? [])
      .filter((path) => !path.includes("node_modules/"))
      .map((path) => (root === "" ? path : path.slice(root.length + 1)));
    return partsOf(
      descriptions.map(({ data }) => data),
      paths,
    ).map(([path, role]) => ({
      path: joinPath(root, path),
      isRead: role !== "skill-page" || path.endsWith(".md"),
      part: { root, role },
    }));
  });
  return [
    ...marketplaces.map(({ root, path }) => ({ path, isRead: true, part: { root, role: "marketplace" as const } })),
    ...parts,
  ];
}
