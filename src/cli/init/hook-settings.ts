import { isUtf8 } from "node:buffer";
import type { HookSetup } from "../../agents/tool";
import { get, isList, isMap } from "../../core/formats/data";
import { tryParse } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { BOM, withoutBom } from "../../core/text/encoding";

const OUR_COMMAND =
  /(?:(?<![\w-])agloom-drift|(?:agent-files|transpile-action\/dist)\/cli\/index\.js)(?:\\"|')? hook\b/;

function hasOurHook(handlers: unknown): boolean {
  return OUR_COMMAND.test(JSON.stringify(handlers ?? []));
}

/** The settings of a tool that has only our hook. */
export function hookSettings({ events, handler, top }: HookSetup, command: string): Record<string, unknown> {
  return { ...top, hooks: Object.fromEntries(events.map((event) => [event, [handler(command)]])) };
}

export function turnsHooksOff(bytes: Buffer | undefined, { file, offSwitch }: HookSetup): boolean {
  const data = tryParse(withoutBom(bytes?.toString() ?? "{}"), "jsonc", file)?.data;
  return offSwitch !== undefined && get(data, offSwitch) === true;
}

/** Adds one member to the list or object at a path, and leaves every other character as it is. */
function withMember(text: string, path: readonly string[], key: string | undefined, value: unknown): string {
  const { parseTree, findNodeAtLocation } = libraries.jsonc();
  const root = parseTree(text, [], { allowTrailingComma: true });
  const { offset = 0, length = 0, children = [] } = (root && findNodeAtLocation(root, [...path])) ?? {};
  const [last, close] = [children.at(-1), offset + length - 1];
  const end = last ? last.offset + last.length : offset + 1;
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const indentAt = (at: number): string => /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", at) + 1))?.[0] ?? "";
  const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
  if (last && !text.slice(offset, close).includes("\n"))
    return `${text.slice(0, end)}, ${label}${JSON.stringify(value)}${text.slice(end)}`;

  const indent = last ? indentAt(last.offset) : indentAt(offset) + unit;
  const member = `\n${label}${JSON.stringify(value, null, unit)}`.replaceAll("\n", lineEnd + indent);
  // Comments and a trailing comma may stand between the last member and the bracket.
  const between = text.slice(end, close).trimEnd();
  const hasComma = between.replace(/\/\/.*|\/\*[^]*?\*\//g, "").includes(",");
  const rest = text.slice(end + between.length, close).includes("\n") ? "" : lineEnd + indentAt(offset);
  return `${text.slice(0, end)}${last && !hasComma ? "," : ""}${between}${member}${rest}${text.slice(end + between.length)}`;
}

/** A settings file with our hook at each event that lacks it. Nothing if it does not parse, or has no room for hooks. */
export function withHook(bytes: Buffer | undefined, setup: HookSetup, command: string): Buffer | undefined {
  const whole = bytes?.toString() ?? "";
  if (withoutBom(whole).trim() === "") return Buffer.from(`${JSON.stringify(hookSettings(setup, command), null, 2)}\n`);
  let text = withoutBom(whole);
  const dataOf = (): unknown => tryParse(text, "jsonc", setup.file)?.data;
  if (!isMap(dataOf()) || (bytes && !isUtf8(bytes))) return undefined;
  for (const [key, value] of Object.entries({ ...setup.top, hooks: {} }))
    if (get(dataOf(), key) === undefined) text = withMember(text, [], key, value);
  for (const event of setup.events) {
    const hooks = get(dataOf(), "hooks");
    const own = get(hooks, event);
    if (!isMap(hooks) || (own !== undefined && !isList(own))) return undefined;
    if (own === undefined) text = withMember(text, ["hooks"], event, [setup.handler(command)]);
    else if (!hasOurHook(own)) text = withMember(text, ["hooks", event], undefined, setup.handler(command));
  }
  // Of a key that stands twice, the first is edited and the last counts.
  const hasAll = setup.events.every((event) => hasOurHook(get(get(dataOf(), "hooks"), event)));
  return hasAll ? Buffer.from((whole.startsWith(BOM) ? BOM : "") + text) : undefined;
}
