import { TOOLS } from "../../../agents/tools";
import { get, isList, isMap, markOf } from "../../../core/formats/data";
import { didYouMean } from "../../../core/text/wording";
import { type Fault, type Faults, quoted, type Rule } from "../../rule";
import type { Subject } from "../../subject";
import { eventsOf, type HookEvent } from "./read";
import { scriptFaults } from "./scripts";

const ALL_EVENTS = new Set(Object.values(TOOLS).flatMap(({ hooks }) => hooks?.events ?? []));
const NESTED = '`[{ "hooks": [{ "type": "command", "command": "…" }] }]`';
const FLAT = '`[{ "command": "…" }]`';
const RUN_KEYS = ["command", "bash", "powershell", "exec", "url", "prompt", "windows", "linux", "osx"];
const EFFECT = "will not run the hook";

function eventFaults(subject: Subject): Faults {
  const { format, events = [] } = eventsOf(subject) ?? {};
  return events.map(({ name, at }) => {
    if (!format || format.events.includes(name)) return false;
    const sameWord = format.events.find((each) => each.toLowerCase() === name.replace(/[_-]/g, "").toLowerCase());
    const hint = sameWord ? `Write "${sameWord}".` : didYouMean(name, format.events).trim();
    // Any other name may be an event of a newer version.
    const isMistake = sameWord !== undefined || (subject.tool === "claude" && ALL_EVENTS.has(name));
    return {
      at,
      what: `${quoted(name)} is no event`,
      effect: EFFECT,
      cure: hint || `Use one of the tool's events, such as ${format.events.slice(0, 3).join(", ")}.`,
      severity: isMistake && TOOLS[subject.tool].knownBy === "loader" ? undefined : "warning",
    };
  });
}

function flawOfHandler(handler: unknown): string | undefined {
  if (typeof get(handler, "type") !== "string") return "a handler has no type";
  return get(handler, "type") === "command" && typeof get(handler, "command") !== "string"
    ? "a handler has no command"
    : undefined;
}

function flawOfNested(entry: unknown): string | undefined {
  const [handlers, matcher] = [get(entry, "hooks"), get(entry, "matcher")];
  if (!isList(handlers)) return "an entry has no list of hooks";
  if (matcher !== undefined && matcher !== null && typeof matcher !== "string") return "a matcher is not a string";
  return handlers.map(flawOfHandler).find(Boolean);
}

function faultOfEvent({ name, value, at }: HookEvent, isNested: boolean, { tool }: Subject): Fault | false {
  // VS Code takes Claude Code's shape too.
  const flawOfFlat = (entry: unknown): string | undefined =>
    RUN_KEYS.some((key) => get(entry, key) !== undefined) || (tool === "copilot" && !flawOfNested(entry))
      ? undefined
      : "an entry has no command";
  const flaw = isList(value) ? value.map(isNested ? flawOfNested : flawOfFlat).find(Boolean) : "there is no list";
  return (
    flaw !== undefined && {
      at,
      what: `under ${quoted(name)} ${flaw}`,
      effect: EFFECT,
      cure: `Write it as ${isNested ? NESTED : FLAT}.`,
    }
  );
}

function fileFault(subject: Subject): Fault | false {
  const [{ tool, path }, data] = [subject, subject.data?.data];
  const format = TOOLS[tool].hooks;
  if (!format || !isMap(data) || !/(?:^|\/)hooks(?:\/[^/]+)?\.json$/.test(path)) return false;
  const bare = format.events.find((name) => name in data);
  const effect = "will run no hook of this file";
  if (bare !== undefined)
    return {
      at: markOf(data, bare)?.()?.key,
      what: "its events are not under hooks",
      effect,
      cure: 'Wrap them in `{ "hooks": { … } }`.',
    };
  // A file for VS Code has none, and names its events with capitals.
  const needsVersion =
    format.shape === "flat" && isMap(data.hooks) && Object.keys(data.hooks).some((name) => /^[a-z]/.test(name));
  return (
    needsVersion &&
    data.version === undefined && {
      what: "it has no version",
      effect: "may run no hook of this file",
      cure: 'Add `"version": 1`.',
    }
  );
}

function shapeFaults(subject: Subject): Faults {
  const { format, events = [] } = eventsOf(subject) ?? {};
  const known = events.filter(({ name }) => format?.events.includes(name));
  const faults = [
    fileFault(subject),
    ...known.map((event) => faultOfEvent(event, format?.shape === "nested", subject)),
  ];
  return faults.map((fault) => fault && { ...fault, severity: subject.tool === "claude" ? undefined : "warning" });
}

const HOOKS = {
  severity: "error",
  isConfirmed: true,
  tools: ["claude", "codex", "gemini", "cursor", "copilot"],
  roles: ["settings", "mcp", "manifest"],
} as const;

export const HOOK_RULES: readonly Rule[] = [
  {
    ...HOOKS,
    id: "hook-event",
    about:
      "An event is misspelt, or another tool's. A warning where a newer version may have it, and for Cursor and Copilot.",
    check: eventFaults,
  },
  {
    ...HOOKS,
    id: "hook-shape",
    about:
      "A hook lacks its list, `type` or `command`, or its file lacks `hooks` or `version`. A warning for all but Claude Code.",
    check: shapeFaults,
  },
  {
    ...HOOKS,
    id: "hook-script",
    findsPaths: true,
    about: "A hook's script is missing or not executable. A command with `||`, a test or `cd` is passed over.",
    check: scriptFaults,
  },
];
