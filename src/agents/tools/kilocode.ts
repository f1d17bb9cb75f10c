import { get } from "../../core/formats/data";
import { AGENTS_MD, raw, type ToolTable } from "../tool";
import { INSTALLED_PACKAGES, openCodePlaces } from "./opencode";

/** A fork of OpenCode. */
export const kilocode: ToolTable = {
  name: "Kilo",
  places: [
    ...openCodePlaces("kilo"),
    [raw`\.kilo(?:code)?/(?:rules[\w-]*|workflows|skills[\w-]*)/.*\.md|\.kilocoderules`, "rule"],
    [raw`\.kilocode/mcp\.json`, "settings"],
  ],
  alsoReads: AGENTS_MD,
  loadsAtStart: (path) => path === "AGENTS.md",
  namedBy: (settings) => ({ globs: get(settings, "instructions"), names: "AGENT.md", unless: "AGENTS.md" }),
  folders: [".kilo"],
  serverKeys: ["mcp", "mcpServers"],
  ownState: [raw`\.kilo(?:code)?/(?:${INSTALLED_PACKAGES}|worktrees|agent-manager\.json|plans|run-script[^/]*)`],
  knownBy: "loader",
};
