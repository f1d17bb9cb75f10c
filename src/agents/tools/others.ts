import { AGENTS_MD, type PlaceRow, raw, skillsIn, type ToolTable } from "../tool";

/** A tool of which we know only where its rules lie. */
function ruleReader(
  name: string,
  places: readonly PlaceRow[],
  loadsAtStart: ToolTable["loadsAtStart"],
  globKey?: string,
): ToolTable {
  return {
    name,
    places,
    alsoReads: AGENTS_MD,
    loadsAtStart: (path, head) => path === "AGENTS.md" || loadsAtStart(path, head),
    globKey,
    folders: [],
    serverKeys: [],
    ownState: [],
    knownBy: "nothing",
  };
}

export const windsurf = ruleReader(
  "Windsurf",
  [
    [raw`\.(?:windsurf|devin)/(?:rules|workflows|agents)/.*\.md|\.windsurfrules`, "rule"],
    ...skillsIn(raw`\.(?:windsurf|devin)/skills`),
  ],
  (path, head) => path === ".windsurfrules" || (/^\.\w+\/rules\//.test(path) && /^trigger:\s*always_on/m.test(head())),
  "globs",
);

export const cline = ruleReader(
  "Cline",
  [[raw`\.clinerules(?:/.*\.(?:md|txt))?`, "rule"], ...skillsIn(raw`\.cline/skills`)],
  (path, head) => /^\.clinerules(?:$|\/(?!workflows\/))/.test(path) && !/^paths:/m.test(head()),
  "paths",
);

export const kiro = ruleReader(
  "Kiro",
  [
    [raw`\.kiro/(?:steering|agents)/.*\.md`, "rule"],
    ...skillsIn(raw`\.kiro/skills`),
    [raw`\.kiro/settings/mcp\.json`, "mcp"],
  ],
  (path, head) => path.startsWith(".kiro/steering/") && !/^inclusion:\s*["']?(?:fileMatch|manual|auto)/m.test(head()),
  "fileMatchPattern",
);

export const junie: ToolTable = {
  ...ruleReader(
    "Junie",
    [
      [raw`\.junie/(?:AGENTS|guidelines|(?:commands|agents)/.*)\.md`, "rule"],
      ...skillsIn(raw`\.junie/skills`),
      [raw`\.junie/mcp/mcp\.json`, "mcp"],
    ],
    (path) => /^\.junie\/\w+\.md$/.test(path),
  ),
  rivalsOf(path) {
    const order = [".junie/AGENTS.md", "AGENTS.md", ".junie/guidelines.md"];
    return order.slice(0, Math.max(0, order.indexOf(path)));
  },
};

export const roo = ruleReader(
  "Roo",
  [
    [raw`\.roo/(?:rules[\w-]*|commands)/.*\.(?:md|txt)|\.roorules[\w-]*`, "rule"],
    ...skillsIn(raw`\.roo/skills`),
    [raw`\.roo/mcp\.json`, "mcp"],
  ],
  (path) => /^\.roo\/rules\/|^\.roorules$/.test(path),
);

export const amp = ruleReader(
  "Amp",
  [
    [raw`\.agents/checks/.*\.md`, "rule"],
    [raw`\.amp/settings\.json`, "settings"],
  ],
  () => false,
);
