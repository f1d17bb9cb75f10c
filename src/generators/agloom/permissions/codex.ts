import { get } from "../../../core/formats/data";
import { Traced } from "../../../core/text/traced";
import { type PermissionFormat, prefixRule } from "./format";

const DECISIONS: Readonly<Record<string, string>> = { allow: "allow", ask: "prompt", deny: "forbidden" };

const RULE = /prefix_rule\(\s*pattern\s*=\s*\[([^\]]*)\],\s*decision\s*=\s*"(\w+)"/g;

export const CODEX_PERMISSIONS: PermissionFormat = {
  path: ".codex/rules/agloom.rules",
  layering: "file",
  winner: "strictest",
  unsupported: ({ section, tokens }) =>
    section !== "shell" ? `${section} rules` : tokens ? undefined : "wildcards inside a command",
  write(rules, whole) {
    if (rules.length === 0) return Traced.derived("\n", () => whole()?.key);
    const blocks = rules.flatMap(({ tokens = [], action, mark }, index) => {
      const pattern = tokens.map((token) => `"${token}"`).join(", ");
      return [
        Traced.derived(`${index > 0 ? "\n" : ""}prefix_rule(\n    pattern = [${pattern}],\n`, () => mark()?.key),
        Traced.derived(`    decision = "${DECISIONS[action]}",\n)\n`, () => mark()?.value),
      ];
    });
    return Traced.join(blocks);
  },
  read: (text) => ({
    rules: Array.from(text.matchAll(RULE), ([, words = "", decision]) => ({
      prefix: Array.from(words.matchAll(/"([^"]*)"/g), ([, word]) => word).join(" "),
      decision,
    })),
  }),
  ruleOf: (item) => prefixRule(get(item, "prefix"), get(item, "decision"), DECISIONS),
};
