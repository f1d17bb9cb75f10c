import { Traced } from "../../../core/text/traced";
import type { PermissionFormat } from "./format";

const DECISIONS: Readonly<Record<string, string>> = { allow: "allow", ask: "prompt", deny: "forbidden" };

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
};
