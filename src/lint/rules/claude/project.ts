import { get, isMap } from "../../../core/formats/data";
import { BOM } from "../../../core/text/encoding";
import { TEXT } from "../../fields/types";
import { type Fault, type Faults, quoted, type Rule, type ToolView } from "../../rule";
import { type Server, serversOf } from "../../servers";
import { finderOfLineAfter, type Subject } from "../../subject";

const LARGEST_FILE = 4 * 1024 * 1024;
const ADVISED_LINES = 200;
const firstLineTooMany = finderOfLineAfter(ADVISED_LINES);
const REMOTE_TYPES = ["http", "streamable-http", "sse", "ws"];
const RESERVED_SERVERS = ["workspace", "claude-in-chrome", "computer-use", "Claude Preview", "Claude Browser"];

function serverFault({ name, fields: { type, url, command }, at }: Server): Fault | false {
  const fault = (what: string, cure: string): Fault => ({
    at,
    what: `server ${quoted(name)} ${what}`,
    effect: "will not start it",
    cure,
  });
  if (REMOTE_TYPES.some((each) => each === type)) return typeof url !== "string" && fault("has no url", "Add `url`.");
  if (type !== undefined && type !== "stdio")
    return type !== "sdk" && fault("has an unknown type", `Set \`type\` to one of stdio, ${REMOTE_TYPES.join(", ")}.`);
  if (TEXT.fits(command)) return false;
  return url === undefined
    ? fault("has no command", "Add `command`, or `type` and `url`.")
    : fault("has a url, but no remote type", `Set \`type\` to one of ${REMOTE_TYPES.join(", ")}.`);
}

function shapeFaults(subject: Subject, { isPlugin }: ToolView): Faults {
  const { path, data, text } = subject;
  const effect = "will load no server from it";
  if (path !== ".mcp.json" && !isPlugin)
    return { what: "it is not at the project's root", effect, cure: "Move its servers into .mcp.json." };
  if (!data)
    return {
      what: `it is not valid JSON${text.text.startsWith(BOM) ? " (it has a BOM)" : ""}`,
      effect,
      cure: "Correct it; comments, and quotes inside pasted values, break it.",
    };
  const isEmpty = isMap(data.data) && Object.keys(data.data).length === 0;
  // A plugin may have its servers at the top.
  if (!isEmpty && !isPlugin && !isMap(get(data.data, "mcpServers")))
    return { what: "its servers are not under mcpServers", effect, cure: 'Wrap them in `{ "mcpServers": { ... } }`.' };
  return serversOf(subject).map(serverFault);
}

export const CLAUDE_PROJECT_RULES: readonly Rule[] = [
  {
    id: "claude-md-size",
    severity: "error",
    tools: ["claude"],
    roles: ["instructions"],
    about: "`CLAUDE.md` is over 4 MiB. A note over 200 lines.",
    check: (subject) => {
      const cure = "Move detail into skills or nested files.";
      if (subject.text.bytes.length > LARGEST_FILE)
        return { what: `${subject.path} is over 4 MiB`, effect: "will skip it", cure };
      const at = firstLineTooMany(subject.text);
      return (
        at !== undefined && {
          at,
          what: `${subject.path} is over ${ADVISED_LINES} lines`,
          effect: "will follow it less well",
          cure,
          severity: "note",
        }
      );
    },
  },
  {
    id: "mcp-shape",
    isConfirmed: true,
    severity: "error",
    tools: ["claude"],
    roles: ["mcp"],
    about:
      "`.mcp.json` is not JSON, not at the root or lacks `mcpServers`; or a server has an unknown `type`, or lacks the `command` or `url` of its type.",
    check: shapeFaults,
  },
  {
    id: "mcp-reserved",
    isConfirmed: true,
    severity: "error",
    tools: ["claude"],
    roles: ["mcp"],
    about: "A server has a name that Claude Code keeps for itself.",
    check: (subject) =>
      serversOf(subject).map(
        ({ name, at }) =>
          RESERVED_SERVERS.includes(name) && {
            at,
            what: `the server name ${quoted(name)} is reserved`,
            effect: "will skip it",
            cure: "Rename it.",
          },
      ),
  },
];
