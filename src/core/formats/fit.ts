import { holdsUnknown, matchPlaceholders } from "../text/placeholders";
import { isContainer, scalarsEqual } from "./data";

/** Whether a scalar of rendered data, which may hold unknowns, can be the committed one. */
export function scalarFits(rendered: unknown, committed: unknown): boolean {
  if (typeof rendered !== "string" || !holdsUnknown(rendered)) return scalarsEqual(rendered, committed);
  return !isContainer(committed) && matchPlaceholders(rendered, scalarText(committed)) !== undefined;
}

/** A value pasted into YAML without quotes may have been read as a number, a boolean or null. */
export function scalarText(value: unknown): string {
  return typeof value === "string" ? value : value === null ? "" : JSON.stringify(value);
}
