import { claude } from "./claude";
import { codex } from "./codex";
import { copilot } from "./copilot";
import { cursor } from "./cursor";
import { gemini } from "./gemini";
import { kilocode } from "./kilocode";
import { opencode } from "./opencode";
import { amp, cline, junie, kiro, roo, windsurf } from "./others";

/** Each tool, under the id of its Agloom adapter, or else its name in lower case. */
export const TOOLS = {
  claude,
  codex,
  gemini,
  opencode,
  kilocode,
  cursor,
  copilot,
  windsurf,
  cline,
  kiro,
  junie,
  roo,
  amp,
};

export type Tool = keyof typeof TOOLS;
