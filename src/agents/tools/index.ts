import { claude } from "./claude";
import { codex } from "./codex";
import { copilot } from "./copilot";
import { cursor } from "./cursor";
import { gemini } from "./gemini";
import { kilocode } from "./kilocode";
import { opencode } from "./opencode";

/** Each tool, under the id of its Agloom adapter. */
export const TOOLS = { claude, codex, gemini, opencode, kilocode, cursor, copilot };

export type Tool = keyof typeof TOOLS;
