import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./sandbox";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const filesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => !name.startsWith("gitlab"))
    .map((name) => `${folder}/${name}`);

/** Every workflow that we ship, as its path and text. */
export const SHIPPED = ["examples", ".github/workflows"].flatMap(filesIn).map((path) => [path, read(path)]);

/** Every whole workflow that a page prints. */
export const PRINTED = ["README.md", ...filesIn("docs").filter((path) => path.endsWith(".md"))].flatMap((page) =>
  Array.from(read(page).matchAll(/^```yaml\n([^]*?)^```/gm), ([, text]) => text)
    .filter((text) => /^jobs:/m.test(text))
    .map((text, index) => [`${page}, workflow ${index + 1}`, text]),
);
