import type { Rule } from "../rule";
import { AGENT_SKILLS_RULES } from "./agent-skills";
import { CLAUDE_AGENT_RULES } from "./claude/agents";
import { PLUGIN_RULES } from "./claude/plugins";
import { CLAUDE_PROJECT_RULES } from "./claude/project";
import { CLAUDE_SKILL_RULES } from "./claude/skills";
import { CODEX_RULES } from "./codex";
import { COPILOT_RULES } from "./editors/copilot";
import { CURSOR_RULES } from "./editors/cursor";
import { FRONTMATTER_RULES } from "./frontmatter";
import { GEMINI_RULES } from "./gemini";
import { HOOK_RULES } from "./hooks";
import { MCP_ENV_RULES } from "./mcp-env";
import { OPENCODE_RULES } from "./opencode";
import { HIDDEN_FILE_RULES } from "./pages/hidden";
import { IMPORT_RULES } from "./pages/imports";
import { LINK_RULES } from "./pages/links";
import { PERMISSION_RULES } from "./permissions";
import { SERVER_FILE_RULES } from "./server-files";
import { SETTINGS_RULES } from "./settings";

/** Every rule, under the heading that the manual gives it. */
export const RULE_GROUPS: Readonly<Record<string, readonly Rule[]>> = {
  "Fields and settings": SETTINGS_RULES,
  Permissions: PERMISSION_RULES,
  "Any frontmatter": FRONTMATTER_RULES,
  "Names, imports and links": [...HIDDEN_FILE_RULES, ...IMPORT_RULES, ...LINK_RULES],
  Hooks: HOOK_RULES,
  "Claude Code": [...CLAUDE_AGENT_RULES, ...CLAUDE_SKILL_RULES, ...CLAUDE_PROJECT_RULES, ...PLUGIN_RULES],
  "The Agent Skills standard": AGENT_SKILLS_RULES,
  Codex: CODEX_RULES,
  "Gemini CLI": GEMINI_RULES,
  "OpenCode and Kilo": OPENCODE_RULES,
  "Cursor and Copilot": [...CURSOR_RULES, ...COPILOT_RULES],
  "MCP in any tool": [...MCP_ENV_RULES, ...SERVER_FILE_RULES],
};

export const RULES: readonly Rule[] = Object.values(RULE_GROUPS).flat();
