import type { ReferenceKind } from "../../core/report";
import type { Traced } from "../../core/text/traced";
import type { Name } from "./name";

interface Runner {
  readonly kind: ReferenceKind;
  /** The options that take the next word as their value. */
  readonly valued: readonly string[];
  /** Its own commands, which win over a script of the same name. Without a list, a script needs `run`. */
  readonly own?: readonly string[];
  readonly takesMany?: boolean;
}

const words = (text: string): string[] => text.split(" ");
const COMMON =
  "add audit bin cache ci config create dedupe dlx exec help i import info init install link list ls outdated pack patch publish rebuild remove rm unlink up update upgrade version why";
/** npm runs these without `run`. */
const SHORTCUTS = words("test start stop restart");

const RUNNERS = new Map<string, Runner>([
  ["npm", { kind: "script", valued: words("-w --workspace --prefix -C") }],
  [
    "pnpm",
    {
      kind: "script",
      valued: words("-F --filter -C --dir"),
      own: words(`${COMMON} deploy doctor env fetch licenses prune root setup store`),
    },
  ],
  [
    "yarn",
    {
      kind: "script",
      valued: words("--cwd workspace"),
      own: words(`${COMMON} check global node plugin set workspaces`),
    },
  ],
  ["bun", { kind: "script", valued: words("-F --filter --cwd"), own: words(`${COMMON} build pm repl test x`) }],
  ["make", { kind: "target", valued: words("-C -f -I -o -W --directory --file"), own: [], takesMany: true }],
  ["just", { kind: "target", valued: words("-f -d --justfile --working-directory --set"), own: [] }],
]);

export function isRunner(program: string): boolean {
  return RUNNERS.has(program);
}

/** The scripts or targets that one command runs. */
export function namesRunBy(program: string, args: readonly Traced[]): Name[] {
  const runner = RUNNERS.get(program);
  if (!runner) return [];
  const { kind, valued, own, takesMany } = runner;
  const operands = args.filter(
    ({ text }, at) => !/^-|=|^\d+$/.test(text) && !valued.includes(text) && !valued.includes(args[at - 1]?.text ?? ""),
  );
  const first = operands[0]?.text ?? "";
  const isRun = kind === "script" && (first === "run" || first === "run-script");
  if (!isRun && (own ? own.includes(first) : !SHORTCUTS.includes(first))) return [];
  return operands
    .slice(Number(isRun), takesMany ? undefined : Number(isRun) + 1)
    .filter(({ text }) => /^[\p{L}\p{N}_@.][\p{L}\p{N}\p{M}_:./@+-]*$/u.test(text))
    .map((written) => ({
      kind,
      written,
      value: written.text,
      style: "word",
      mayBeProgram: kind === "script" && program !== "npm",
      needsRun:
        isRun || kind !== "script" ? undefined : (script) => (own ? own.includes(script) : !SHORTCUTS.includes(script)),
    }));
}
