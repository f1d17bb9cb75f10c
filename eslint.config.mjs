import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

const BELOW_CHECKS = ["core", "agents", "tree", "git", "generators", "drift", "references", "lint", "project"];
/** What each folder of src/ may import. Imports run one way. */
const MAY_IMPORT = {
  core: [],
  agents: ["core"],
  tree: ["core"],
  git: ["core", "tree"],
  generators: ["core", "agents"],
  drift: ["core", "agents"],
  lint: ["core", "agents"],
  references: ["core", "agents"],
  report: ["core"],
  forges: ["core"],
  project: BELOW_CHECKS,
  checks: BELOW_CHECKS,
  cli: [...BELOW_CHECKS, "checks", "report"],
  action: [...BELOW_CHECKS, "checks", "report", "forges"],
};
/** These touch no disk, clock, network or environment, so an old commit renders like the work tree. */
const PURE = ["core", "agents", "generators", "drift", "references", "lint", "report"];

/** The rules for the files that lie `depth` folders below src/. */
function layer(folder, allowed, depth) {
  const others = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./){${depth}}(${others.join("|")})(/|$)`,
      message: `${folder}/ may import only ${allowed.join(", ") || "itself"}.`,
    },
    folder === "action" && { regex: "/forges/", message: "action/ speaks to a Forge, and knows no particular one." },
    folder !== "git" && { regex: "^node:child_process$", message: "Only git/ starts processes." },
    folder !== "action" && { regex: "^@actions/core", message: "Only action/ talks to the runner." },
    folder !== "forges" && { regex: "^@(actions/github|octokit/)", message: "Only forges/ calls the API." },
    PURE.includes(folder) && { regex: "^node:(fs|os|http|https|net)", message: "Read through a Tree." },
  ];
  return {
    files: [`src/${folder}/${"*/".repeat(depth - 1)}*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns: patterns.filter(Boolean) }],
      "no-restricted-globals": PURE.includes(folder) ? ["error", "process", "fetch"] : "off",
    },
  };
}
const layers = Object.entries(MAY_IMPORT).flatMap((entry) => [1, 2, 3, 4].map((depth) => layer(...entry, depth)));

export default ts.config(
  { ignores: ["dist", "plugin/cli", "fixtures", ".cache"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts"], extends: [ts.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-imports": ["error", { fixStyle: "inline-type-imports" }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  ...layers,
);
