import { libraries } from "../../core/libraries";
import type { Settings } from "../../core/settings";

/** What the agent tools keep for themselves beside the outputs. It is never drift, and never deleted. */
const TOOL_STATE = new RegExp(
  `(?:^|/)(?:${[
    String.raw`CLAUDE\.local\.md|AGENTS\.override\.md`,
    String.raw`\.claude/(?:settings\.local\.json|agent-memory(?:-local)?|worktrees|scheduled_tasks\.json|launch\.json|.*\.lock)`,
    String.raw`\.gemini/(?:\.env|worktrees|tmp|plans|telemetry\.log)`,
    String.raw`\.(?:opencode|kilo|kilocode)/(?:node_modules|package(?:-lock)?\.json|bun\.lock|\.gitignore)`,
    String.raw`\.kilo(?:code)?/(?:worktrees|agent-manager\.json|plans|run-script[^/]*)`,
  ].join("|")})(?:/|$)`,
);

export function isToolState(path: string): boolean {
  return TOOL_STATE.test(path);
}

export function ignoreMatcher({ ignore }: Pick<Settings, "ignore">): (path: string) => boolean {
  if (ignore.length === 0) return () => false;
  const matches = libraries.picomatch()(
    ignore.map((pattern) => pattern.replace(/\/$/, "/**")),
    { dot: true, windows: false },
  );
  return (path) => matches(path);
}
