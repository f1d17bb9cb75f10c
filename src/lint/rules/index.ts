import type { Rule } from "../rule";
import { AGENT_SKILLS_RULES } from "./agent-skills";
import { CLAUDE_AGENT_RULES } from "./claude-agents";
import { CLAUDE_PROJECT_RULES } from "./claude-project";
import { CLAUDE_SKILL_RULES } from "./claude-skills";
import { CODEX_RULES } from "./codex";
import { FRONTMATTER_RULES } from "./frontmatter";
import { GEMINI_RULES } from "./gemini";
import { MCP_ENV_RULES } from "./mcp-env";
import { OPENCODE_RULES } from "./opencode";
import { PERMISSION_RULES } from "./permissions";
import { SETTINGS_RULES } from "./settings";

/** Every rule, under the heading that the manual gives it. */
export const RULE_GROUPS: Readonly<Record<string, readonly Rule[]>> = {
  "Fields and settings": SETTINGS_RULES,
  Permissions: PERMISSION_RULES,
  "Any frontmatter": FRONTMATTER_RULES,
  "Claude Code": [...CLAUDE_AGENT_RULES, ...CLAUDE_SKILL_RULES, ...CLAUDE_PROJECT_RULES],
  "The Agent Skills standard": AGENT_SKILLS_RULES,
  Codex: CODEX_RULES,
  "Gemini CLI": GEMINI_RULES,
  "OpenCode and Kilo": OPENCODE_RULES,
  "MCP in any tool": MCP_ENV_RULES,
};

export const RULES: readonly Rule[] = Object.values(RULE_GROUPS).flat();
