import { isAgentFile } from "../agents/places";
import { isMarkdown } from "../core/paths";

/** A file that may make statements: an agent file, or Markdown that one imports or is generated from. */
export function isPage(path: string): boolean {
  return isMarkdown(path) || isAgentFile(path);
}
