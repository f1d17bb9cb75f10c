import type { Tool } from "../../agents/tools";
import { get, isContainer, markOf } from "../../core/formats/data";
import { nameOf } from "../../core/paths";
import { type Fault, quoted, type Rule } from "../rule";
import { type Server, serversOf } from "../servers";

const FORMS = {
  "${env:VAR}": /\$\{env:\w+\}/,
  "{env:VAR}": /(?<!\$)\{env:\w+\}/,
  "{file:path}": /(?<!\$)\{file:[^{}]+\}/,
  "${VAR}": /\$\{[A-Za-z_]\w*(?::-[^{}]*)?\}/,
  $VAR: /(?<!\w)\$[A-Z_][A-Z0-9_]+\b/,
};

const FORM_NAMES = Object.keys(FORMS) as (keyof typeof FORMS)[];
/** A tool with no row is not judged. */
const NATIVE: Partial<Record<Tool, { readonly forms: readonly (keyof typeof FORMS)[]; readonly advice: string }>> = {
  claude: { forms: ["${VAR}"], advice: "Claude Code expands ${VAR}." },
  gemini: { forms: ["${VAR}", "$VAR"], advice: "Gemini CLI expands ${VAR} and $VAR." },
  opencode: { forms: ["{env:VAR}", "{file:path}"], advice: "OpenCode expands {env:VAR}." },
  kilocode: {
    forms: [],
    advice: "Kilo expands nothing in a project's file, so define the server in the user's own settings.",
  },
  cursor: { forms: ["${env:VAR}"], advice: "Cursor expands ${env:VAR}." },
  copilot: { forms: ["${env:VAR}"], advice: "VS Code expands ${env:VAR}." },
  codex: { forms: [], advice: "For Codex, name the variable in env_vars, bearer_token_env_var or env_http_headers." },
};
const SHELLS = ["sh", "bash", "zsh", "dash", "pwsh", "powershell"];

/** The reference as it is written, without what may be part of a password: a default, or the word after a bare `$`. */
function shown(form: keyof typeof FORMS, value: string): string {
  return form === "$VAR" ? form : (FORMS[form].exec(value)?.[0].replace(/:-.*/s, "}") ?? form);
}

function faultsIn(container: unknown, key: string, server: Server, tool: Tool, isForShell: boolean): Fault[] {
  const [value, native] = [get(container, key), NATIVE[tool]];
  if (!native) return [];
  if (isContainer(value))
    return Object.keys(value).flatMap((inner) => faultsIn(value, inner, server, tool, isForShell));
  const forms = FORM_NAMES.filter((form) => typeof value === "string" && FORMS[form].test(value));
  // The editors have variables of their own, such as `${workspaceFolder}`.
  const isEditors = (tool === "cursor" || tool === "copilot") && !/\$\{[A-Z]/.test(String(value));
  const foreign = forms.filter(
    (form) =>
      !native.forms.includes(form) && !(isEditors && form === "${VAR}") && !(isForShell && /^\$\{?VAR/.test(form)),
  );
  return foreign.map((form) => {
    const isRejected = tool === "kilocode" && form === "{env:VAR}";
    return {
      at: markOf(container as object, key)?.()?.value,
      what: `server ${quoted(server.name)} uses ${shown(form, String(value))}`,
      effect: isRejected ? "will reject the file" : "will pass it on as it is written",
      cure: native.advice,
      severity: isRejected ? "error" : undefined,
    };
  });
}

export const MCP_ENV_RULES: readonly Rule[] = [
  {
    id: "mcp-env-syntax",
    severity: "warning",
    roles: ["mcp"],
    about:
      "A server refers to the environment in a form that the tool does not expand. An error for `{env:VAR}` in Kilo.",
    check: (subject) =>
      // Only VS Code's file is known to take no other form.
      (subject.tool === "copilot" && !subject.path.startsWith(".vscode/") ? [] : serversOf(subject)).flatMap(
        (server) => {
          const { command } = server.fields;
          // A shell expands its own arguments.
          const [program] = [command].flat();
          const isShell = typeof program === "string" && SHELLS.includes(nameOf(program));
          return Object.keys(server.fields).flatMap((key) =>
            faultsIn(server.fields, key, server, subject.tool, isShell && (key === "args" || key === "command")),
          );
        },
      ),
  },
];
