import { Sandbox } from "./sandbox";

export const DB = "export const open = () => connect(process.env.DATABASE);\n";
export const scripts = (entries, rest = {}) => JSON.stringify({ scripts: entries, ...rest }, null, 2);
export const CODE = {
  "src/db.ts": DB,
  "src/app.ts": "export const price = 1;\n",
  "package.json": scripts({ test: "vitest", e2e: "playwright test" }),
};

/** A repository with some code and these files, in one commit. */
export function plain(files) {
  const project = new Sandbox({ ...CODE, ...files });
  project.commit("Start");
  return project;
}

export const moveDb = (project) => project.write({ "src/db.ts": null, "src/store/db.ts": DB });

/** One line for each stale reference: its place, its text and its replacement. */
export async function staleIn(project, ...args) {
  const { references, diagnostics } = await project.check(...args);
  if (diagnostics.some(({ severity }) => severity === "error")) throw new Error(JSON.stringify(diagnostics));
  return references.map(
    ({ path, line, text, replacement }) => `${path}:${line} ${text}${replacement ? ` -> ${replacement}` : ""}`,
  );
}
