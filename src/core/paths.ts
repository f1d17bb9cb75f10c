/** Project paths use `/` on every system, and the empty string is the root. */

export function joinPath(folder: string, name: string): string {
  return folder === "" ? name : name === "" ? folder : `${folder}/${name}`;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** In lower case. A name that only starts with a dot has none. */
export function extensionOf(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") + 1 ? path.slice(dot).toLowerCase() : "";
}

const NOT_NORMAL = /(?:^|\/)\.{0,2}(?:\/|$)/;

/** Resolves `.` and `..`. A path that climbs above the root keeps its leading `..`. */
export function normalisePath(path: string): string {
  if (!NOT_NORMAL.test(path)) return path;
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

export function relativePath(from: string, to: string): string {
  if (from === "") return to;
  const source = from.split("/");
  const target = to === "" ? [] : to.split("/");
  let shared = 0;
  while (shared < source.length && source[shared] === target[shared]) shared++;
  return [...source.slice(shared).map(() => ".."), ...target.slice(shared)].join("/");
}

export function climbsOut(path: string): boolean {
  return path === ".." || path.startsWith("../");
}

export function isAbsolutePath(path: string): boolean {
  return /^(?:[/\\]|[A-Za-z]:[/\\])/.test(path);
}

export function isWithin(folder: string, path: string): boolean {
  return folder === "" || path === folder || path.startsWith(`${folder}/`);
}

// Windows and macOS open `.git` under other spellings too: any case, trailing dots, a short name, invisible characters.
const GIT_FOLDER = /(?:^|[/\\])(?:\.git|git~1)[. ]*(?:[/\\:]|$)/i;
const INVISIBLE = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

export function isInGitFolder(path: string): boolean {
  return GIT_FOLDER.test(isAscii(path) ? path : path.replace(INVISIBLE, ""));
}

function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

/** One spelling for the two Unicode forms of an accented name. */
export function composed(path: string): string {
  return isAscii(path) ? path : path.normalize("NFC");
}

/** Orders by UTF-8 bytes, as git and Go do. */
export function byBytes(a: string, b: string): number {
  if (!isAscii(a) && !isAscii(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

/** A file of variables, but not a template for one. */
export function isDotenv(path: string): boolean {
  return /^\.env(?:\.(?!example$|sample$|template$).*)?$/.test(nameOf(path));
}

/** The folders above a path, the nearest first. */
export function ancestorsOf(path: string): string[] {
  return path === "" ? [] : [folderOf(path), ...ancestorsOf(folderOf(path))];
}

export function isMarkdown(path: string): boolean {
  return /\.(?:md[cx]?|markdown)$/i.test(path);
}
