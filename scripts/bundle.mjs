// Builds the committed bundles. With --check it builds in memory and fails if they differ.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ncc from "@vercel/ncc";

const root = resolve(import.meta.dirname, "..");
const FOLDERS = ["dist", "plugin/cli"];

async function bundle(name, entryName) {
  const options = {
    minify: true,
    quiet: true,
    cache: false,
    transpileOnly: true,
    target: "es2022",
    license: "[id].licenses.txt",
    // The action asks for no OIDC token, and that part of @actions/core would load a whole HTTP client at every start.
    externals: { "./oidc-utils.js": "node:os" },
  };
  const { code, assets } = await ncc(join(root, "src", name, "index.ts"), options);
  const all = Object.entries(assets).map(([file, { source }]) => [`${name}/${file}`, source]);
  // Each chunk has the licences of its own libraries.
  const isLicences = ([file]) => file.endsWith("licenses.txt");
  const licences = all
    .filter(isLicences)
    .sort()
    .map(([, text]) => text);
  const extras = [...all.filter((asset) => !isLicences(asset)), [`${name}/licenses.txt`, licences.join("\n")]];
  // js-yaml 3 looks for esprima at run time, for a tag that we never load. A bundle must not search node_modules.
  return [[`${name}/${entryName}`, code.replace(/[\w$]+\("esprima"\)/, "void 0")], ...extras];
}

const cli = await bundle("cli", "main.js");
const hash = createHash("sha256").update(cli[0][1]).digest("hex").slice(0, 16);
const bundles = new Map([
  ["cli/index.js", readFileSync(join(root, "scripts/launcher.cjs"), "utf8").replace("BUNDLE_HASH", hash)],
  ...cli,
  ...(process.argv.includes("--cli") ? [] : await bundle("action", "index.js")),
  // The bundles are CommonJS even when they are copied into a project that is not.
  ["package.json", '{ "type": "commonjs" }\n'],
]);

// A plugin is installed without what lies around it, so it has a copy of the command.
const files = new Map([
  ...Array.from(bundles, ([file, content]) => [`dist/${file}`, content]),
  ...[...bundles]
    .filter(([file]) => !file.startsWith("action/"))
    .map(([file, content]) => [`plugin/cli/${file.replace("cli/", "")}`, content]),
]);

if (process.argv.includes("--check")) {
  const present = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file.replaceAll("\\", "/")}`),
  ).filter((file) => statSync(join(root, file)).isFile());
  const isCurrent = (file) =>
    existsSync(join(root, file)) &&
    files.has(file) &&
    readFileSync(join(root, file)).equals(Buffer.from(files.get(file)));
  const stale = [...new Set([...present, ...files.keys()])].filter((file) => !isCurrent(file));
  console.log(
    stale.length > 0
      ? `The bundles are stale (${stale.join(", ")}). Run \`npm run bundle\` and commit them.`
      : "The bundles are up to date.",
  );
  process.exitCode = stale.length > 0 ? 1 : 0;
} else {
  for (const folder of process.argv.includes("--cli") ? [] : FOLDERS)
    rmSync(join(root, folder), { recursive: true, force: true });
  for (const [file, content] of files) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), content, { mode: file.endsWith("cli/index.js") ? 0o755 : 0o644 });
  }
}
