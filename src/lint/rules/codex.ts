import { get, isMap } from "../../core/formats/data";
import { folderOf, joinPath, nameOf } from "../../core/paths";
import { fieldFaults } from "../fields/check";
import {
  type Fault,
  type Faults,
  isReadme,
  lengthOf,
  missingFields,
  quoted,
  type Rule,
  type ToolView,
  textField,
} from "../rule";
import { type Server, serversOf } from "../servers";
import type { Subject } from "../subject";
import { LONGEST_NAME } from "./agent-skills";
import { tomlFault } from "./settings";

const DEFAULT_DOC_BYTES = 32_768;
const AGENT_KEYS = ["name", "description", "developer_instructions"];

/** OpenCode and Kilo read `AGENTS.md` too, and have no such limit. */
function mayUseCodex({ paths, folders }: ToolView): boolean {
  const uses = (pattern: RegExp): boolean => [folders, paths].some((all) => all.some((path) => pattern.test(path)));
  return uses(/^\.(?:codex|agents)\//) || !uses(/^\.?(?:opencode|kilo)[/.]/);
}

function sizeFaults(subject: Subject, view: ToolView): Faults {
  const documentIn = (folder: string): Subject | undefined =>
    view.subject(joinPath(folder, "AGENTS.override.md")) ?? view.subject(joinPath(folder, "AGENTS.md"));
  const sizeAbove = (folder: string): number =>
    folder === "" ? 0 : (documentIn(folderOf(folder))?.text.bytes.length ?? 0) + sizeAbove(folderOf(folder));
  const configured = get(view.subject(".codex/config.toml")?.data?.data, "project_doc_max_bytes");
  const folder = folderOf(subject.path);
  const most = typeof configured === "number" ? configured : DEFAULT_DOC_BYTES;
  const above = sizeAbove(folder);
  const { bytes } = subject.text;
  if (documentIn(folder) !== subject || above + bytes.length <= most || !mayUseCodex(view)) return false;
  return {
    at: bytes.subarray(0, Math.max(0, most - above)).toString().length,
    what: `${above === 0 ? "this file has" : "this file and those in the folders above it have"} ${above + bytes.length} bytes`,
    effect: `will stop reading at ${most}, which is here`,
    cure: "Shorten the text, or raise project_doc_max_bytes in .codex/config.toml.",
  };
}

/** Whether config.toml names the file as an agent's `config_file`. Its name and description may then stand there. */
function isDeclared({ path }: Subject, view: ToolView): boolean {
  const agents = get(view.subject(".codex/config.toml")?.data?.data, "agents");
  const files = Object.values(isMap(agents) ? agents : {}).map((agent) => get(agent, "config_file"));
  return files.some((file) => typeof file === "string" && nameOf(file) === nameOf(path));
}

function agentFaults(subject: Subject, view: ToolView): Faults {
  const effect = "will not load the agent";
  if (isReadme(subject)) return false;
  if (!subject.path.endsWith(".toml") || !subject.data)
    return tomlFault(
      subject,
      effect,
      subject.hasOverrides ? "Use `dialect: cli`, which writes it as TOML." : "Write it as a .toml file.",
    );
  const missing = (isDeclared(subject, view) ? [] : AGENT_KEYS).filter((key) => {
    const value = get(subject.data?.data, key);
    return typeof value !== "string" || value.trim() === "";
  });
  const keys = missing.filter((key) => key !== "developer_instructions").map((key) => `\`${key}:\``);
  const cure = !subject.hasOverrides
    ? "Add the missing strings."
    : keys.length > 0
      ? `Add ${keys.join(" and ")} to the frontmatter, between two \`---\` lines that start on line 1.`
      : "Give the source a body.";
  return [
    missing.length > 0 && { what: `it has no ${missing.join(" and no ")}`, effect, cure, topic: "required" },
    ...fieldFaults(subject, view, "codex-agent"),
  ];
}

function serverFault({ name, fields, at }: Server): Fault | false {
  const isLocal = fields.command !== undefined;
  const misplaced = (
    isLocal ? ["url", "bearer_token_env_var", "http_headers", "env_http_headers"] : ["args", "env", "env_vars", "cwd"]
  ).find((key) => fields[key] !== undefined);
  const what =
    !isLocal && fields.url === undefined
      ? "has no command and no url"
      : misplaced && `has ${misplaced} beside its ${isLocal ? "command" : "url"}`;
  return (
    what !== undefined && {
      at,
      what: `server ${quoted(name)} ${what}`,
      effect: "will not start",
      cure: "Give it either a command or a url, with only the keys of that kind.",
    }
  );
}

export const CODEX_RULES: readonly Rule[] = [
  {
    id: "codex-mcp",
    severity: "error",
    isConfirmed: true,
    tools: ["codex"],
    roles: ["mcp"],
    about: "A server has neither `command` nor `url`, or mixes the keys of the two kinds.",
    check: (subject) => serversOf(subject).map(serverFault),
  },
  {
    id: "codex-doc-size",
    isConfirmed: true,
    severity: "error",
    tools: ["codex"],
    roles: ["instructions"],
    about: "The `AGENTS.md` files from the root to a folder pass 32,768 bytes, or `project_doc_max_bytes`.",
    check: sizeFaults,
  },
  {
    id: "codex-skill",
    isConfirmed: true,
    severity: "error",
    tools: ["codex"],
    roles: ["skill"],
    about: "A skill, or a command that becomes one, has no `description`, or a `name` over 64 characters.",
    check: (subject) => [
      missingFields(subject, ["description"], "will not load the skill"),
      lengthOf(textField(subject, "name")) > LONGEST_NAME && {
        at: subject.offsetOf("name"),
        what: `the name is over ${LONGEST_NAME} characters`,
        effect: "will not load the skill",
        cure: "Shorten it.",
      },
    ],
  },
  {
    id: "codex-agent",
    isConfirmed: true,
    severity: "error",
    tools: ["codex"],
    roles: ["agent"],
    about:
      "An agent is not TOML with `name`, `description` and `developer_instructions`, or has a key that Codex's configuration lacks, such as `tools` or `color`.",
    check: agentFaults,
  },
];
