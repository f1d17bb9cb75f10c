import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";

const [FILES, COMMITS] = [50_000, 20_000];
const pathOf = (index) => `packages/p${index % 50}/src/m${Math.floor(index / 50) % 40}/file${index}.ts`;
const put = (path, text) => `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
const commit = (time, changes) =>
  `commit refs/heads/main\ncommitter bench <bench@example.com> ${time} +0000\ndata 0\n${changes}`;

/** The code has lost the first, and never had the second. */
const SYMBOLS = `- Call \`value${COMMITS + 5}Of\`, not \`useEffect\`. Keep \`value7Of\`.\n`;

/** Each commit edits one file, and every tenth moves one too. CLAUDE.md names twenty of the moved ones, from all over the history, and a lost symbol. */
export function makeLongHistory(cwd) {
  const guide = Array.from({ length: 20 }, (_, at) => `- See \`${pathOf(10 + at * 1000)}\`.\n`).join("") + SYMBOLS;
  const first = Array.from({ length: FILES }, (_, at) => put(pathOf(at), `export const value${at}Of = ${at};\n`)).join(
    "",
  );
  const later = Array.from({ length: COMMITS - 1 }, (_, before) => {
    const at = before + 1;
    const move = at % 10 === 0 ? `R ${pathOf(at)} ${pathOf(at).replace("file", "moved")}\n` : "";
    return commit(1e9 + at, put(pathOf(COMMITS + at), `export const edited = ${at};\n`) + move);
  });
  const git = (args, input) => execFileSync("git", args, { cwd, input });
  mkdirSync(cwd);
  git(["init", "--quiet", "--initial-branch=main"]);
  git(["fast-import", "--quiet"], commit(1e9, first + put("CLAUDE.md", guide)) + later.join(""));
  git(["repack", "-adfq"]);
  git(["reset", "--hard", "--quiet"]);
}
