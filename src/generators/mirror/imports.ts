import { CLAUDE_IMPORTS } from "../../agents/imports";
import { folderOf, isMarkdown, joinPath, normalisePath, relativePath } from "../../core/paths";

/** One file's text, and where it lies. */
export interface Page {
  readonly path: string;
  readonly text: string;
}

function importsIn({ path, text }: Page): string[] {
  return isMarkdown(path) ? CLAUDE_IMPORTS.find(text).map(({ target }) => target) : [];
}

/** Whether one file imports the other. A line that both have is just shared text. */
export function imports(page: Page, other: Page): boolean {
  const own = importsIn(page).filter((target) => normalisePath(joinPath(folderOf(page.path), target)) === other.path);
  const shared = own.length > 0 ? importsIn(other) : [];
  return own.some((target) => !shared.includes(target));
}

/** Whether a short file names one of these longer ones in any way, as one does that only sends the reader on. */
export function pointsTo(page: Page, paths: readonly string[], longer: Page): string | undefined {
  if (page.text.length * 2 > longer.text.length) return undefined;
  return paths.find((path) => {
    const name = relativePath(folderOf(page.path), path);
    return page.text.split("\n").some((line) => line.includes(name) && !longer.text.includes(line.trim()));
  });
}
