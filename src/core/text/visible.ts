// eslint-disable-next-line no-control-regex -- these are the characters to find
const CONTROLS = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

function escaped(character: string): string {
  const code = character.charCodeAt(0);
  return character === "\r"
    ? "\\r"
    : code < 0x100
      ? `\\x${code.toString(16).padStart(2, "0")}`
      : `\\u${code.toString(16)}`;
}

/** Shows control characters instead of letting a terminal or a browser obey them. Tabs and line feeds stay. */
export function visible(text: string): string {
  return text.replace(CONTROLS, escaped);
}

/** The same for a name, which must also stay on its line. */
export function visibleLine(text: string): string {
  return visible(text).replaceAll("\n", "\\n");
}

export function jsonText(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    CONTROLS,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
