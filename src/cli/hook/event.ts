import type { Readable } from "node:stream";
import { get, isMap } from "../../core/formats/data";
import { jsonData } from "../../core/formats/parse";
import { withoutBom } from "../../core/text/encoding";

/** What one of the five tools says to its hook. */
export interface HookEvent {
  readonly moment: "start" | "end";
  readonly conversation: string;
  readonly folder: string | undefined;
  /** The answer that asks this tool to go on. */
  readonly goOn: (message: string) => object;
}

const PATIENCE_MS = 3000;
const LONGEST_INPUT = 32 * 1024 * 1024;

/** The first whole JSON value, without waiting for the input to close. Nothing if none comes in time. */
export function readInput(input: Readable | undefined): Promise<unknown> {
  return new Promise((resolve) => {
    if (!input) return resolve(undefined);
    let text = "";
    const finish = (value?: unknown): void => {
      clearTimeout(timer);
      input.destroy();
      resolve(value);
    };
    const timer = setTimeout(finish, PATIENCE_MS);
    input.setEncoding("utf8").on("data", (chunk: string) => {
      text += chunk;
      const value = chunk.trimEnd().endsWith("}") ? jsonData(withoutBom(text)) : undefined;
      if (value !== undefined || text.length > LONGEST_INPUT) finish(value);
    });
    input.on("end", () => finish()).on("error", () => finish());
  });
}

/** Nothing for an event that is none of ours, or a turn that was cut short or already goes on because of a hook. */
export function eventOf(input: unknown): HookEvent | undefined {
  if (!isMap(input)) return undefined;
  const text = (...values: unknown[]): string | undefined =>
    values.find((each): each is string => typeof each === "string" && each !== "");
  // Copilot names no event when it is spelt in camel case.
  const name = text(input.hook_event_name, input.stopReason && "agentStop", input.source && "sessionStart") ?? "";
  const moment = /^sessionStart$/i.test(name)
    ? "start"
    : /^(?:stop|agentStop|AfterAgent)$/i.test(name)
      ? "end"
      : undefined;
  const isGoingOn = input.stop_hook_active === true || Number(input.loop_count) > 0;
  if (!moment || isGoingOn || (input.status ?? "completed") !== "completed") return undefined;
  return {
    moment,
    conversation: text(input.conversation_id, input.session_id, input.sessionId) ?? "",
    folder: text(input.cwd, get(input.workspace_roots, "0")),
    goOn: (message) => (name === "stop" ? { followup_message: message } : { decision: "block", reason: message }),
  };
}
