import { findFrontmatter } from "../../../core/formats/frontmatter";
import { nameOf } from "../../../core/paths";
import {
  type Faults,
  field,
  isReadme,
  lacks,
  lengthOf,
  missingFields,
  type PathFault,
  quoted,
  type Rule,
  type ToolView,
} from "../../rule";
import type { Subject } from "../../subject";

const LONGEST_AGENT = 30_000;
/** `coding-agent` is the older name of the last. */
const EXCLUDABLE = ["code-review", "cloud-agent", "coding-agent"];
const MAIN = ".github/copilot-instructions.md";

function placeFaults(view: ToolView): PathFault[] {
  const isNamed = (path: string): boolean =>
    view.paths.some(
      (each) =>
        each !== path &&
        /instructions\.md$|^(?:AGENTS|CLAUDE)\.md$/.test(each) &&
        view.text(each)?.includes(nameOf(path)),
    );
  return view.written.flatMap((path): PathFault[] => {
    const effect = "will not load it";
    if (/^(?:\.github\/(?:instructions\/)?)?copilot.instructions\.md$/i.test(path))
      return view.exists(MAIN)
        ? []
        : [{ path, what: `it is not ${MAIN}`, effect, cure: "Move it there.", severity: "warning" }];
    if (/^(?:\.github\/)?[^/]+\.instructions\.md$/.test(path))
      return isNamed(path)
        ? []
        : [{ path, what: "it is not in .github/instructions/", effect, cure: "Move it there.", severity: "warning" }];
    if (!/^\.github\/instructions\/.*(?<!\.instructions)\.md$/.test(path) || isReadme({ path })) return [];
    const isMeantAsRule = /^applyTo:/m.test(view.subject(path)?.head ?? "");
    if (!isMeantAsRule && isNamed(path)) return [];
    const cure = `Rename it to ${nameOf(path).replace(/(?:[._-]instructions?)?\.md$/, ".instructions.md")}.`;
    return [
      {
        path,
        what: "its name does not end in .instructions.md",
        effect,
        cure,
        severity: isMeantAsRule ? undefined : "warning",
      },
    ];
  });
}

function ruleFaults(subject: Subject): Faults {
  if (!subject.path.endsWith(".instructions.md")) return false;
  const effect = "will not apply it by path";
  if (!subject.fields)
    return {
      at: subject.offsetOfBrokenLine(),
      what: "the frontmatter is not valid YAML",
      effect,
      cure: "Correct it, and put the globs in double quotes.",
    };
  const [applyTo, excluded] = [field(subject, "applyTo"), [field(subject, "excludeAgent") ?? []].flat()];
  const foreign = ["globs", "paths", "applyto", "apply_to", "appliesTo"].find((key) => !lacks(subject, key));
  const unknown = excluded.find((each) => !EXCLUDABLE.some((name) => name === each));
  return [
    applyTo !== undefined &&
      typeof applyTo !== "string" && {
        at: subject.offsetOf("applyTo"),
        what: "applyTo is not a string",
        effect: "may not apply it by path",
        cure: 'Write one string with commas, such as `applyTo: "**/*.ts,**/*.tsx"`.',
      },
    lacks(subject, "applyTo") && {
      at: subject.offsetOf(foreign ?? "applyTo"),
      what: foreign ? `it has ${foreign}, and no applyTo` : "it has no applyTo",
      effect,
      cure: 'Add `applyTo` to a frontmatter that starts on line 1; `"**"` stands for every file.',
      // VS Code may still choose it by its description.
      severity: !foreign && !lacks(subject, "description") ? "note" : undefined,
    },
    unknown !== undefined && {
      at: subject.offsetOf("excludeAgent"),
      what: `excludeAgent is ${quoted(unknown)}`,
      effect: "will exclude no agent",
      cure: "Use code-review or cloud-agent.",
    },
  ];
}

function agentFaults(subject: Subject): Faults {
  const { path, text } = subject;
  // Plain Markdown with no frontmatter may be a page that an agent names.
  if (
    !path.startsWith(".github/agents/") ||
    isReadme(subject) ||
    (!path.endsWith(".agent.md") && subject.head === undefined)
  )
    return false;
  const body = text.text.slice(findFrontmatter(text.text)?.bodyStart ?? 0);
  const [tools, target] = [field(subject, "tools"), field(subject, "target")];
  const isForEditor = target === "vscode";
  return [
    !isForEditor && missingFields(subject, ["description"], "will load the agent only in VS Code"),
    !isForEditor &&
      body.length > LONGEST_AGENT &&
      lengthOf(body) > LONGEST_AGENT && {
        what: "its prompt is over 30,000 characters",
        effect: "may load the agent only in VS Code",
        cure: "Move detail into files that it names.",
      },
    tools !== undefined &&
      typeof tools !== "string" &&
      !Array.isArray(tools) && {
        at: subject.offsetOf("tools"),
        what: "tools is neither a list nor a string",
        effect: "may ignore it",
        cure: "Write a list of names.",
      },
    target !== undefined &&
      !isForEditor &&
      target !== "github-copilot" && {
        at: subject.offsetOf("target"),
        what: `target is ${quoted(target)}`,
        effect: "may not offer the agent",
        cure: "Use vscode or github-copilot, or remove the key.",
      },
  ];
}

export const COPILOT_RULES: readonly Rule[] = [
  {
    id: "copilot-place",
    severity: "error",
    tools: ["copilot"],
    roles: [],
    about:
      "A file with `applyTo` is not named `*.instructions.md`. A warning for other instructions with a wrong name or folder.",
    checkPaths: placeFaults,
  },
  {
    id: "copilot-instructions",
    severity: "warning",
    isToldOnce: true,
    tools: ["copilot"],
    roles: ["rule"],
    about:
      "`applyTo` is missing or no string, or `excludeAgent` is unknown. A note if only a `description` says when it applies.",
    check: ruleFaults,
  },
  {
    id: "copilot-agent",
    severity: "warning",
    tools: ["copilot"],
    roles: ["agent"],
    about: "An agent has no `description`, a prompt of over 30,000 characters, or a wrong `tools` or `target`.",
    check: agentFaults,
  },
];
