/** The text with code blocks and spans blanked out, so that offsets stay. */
export function outsideCode(markdown: string): string {
  let fence = "";
  return markdown.replace(/^.*$/gm, (line) => {
    const marks = /^\s*(`{3,}|~{3,})/.exec(line)?.[1] ?? "";
    const isCode = fence !== "" || marks !== "";
    fence = fence === "" ? marks : marks.startsWith(fence) ? "" : fence;
    return isCode ? " ".repeat(line.length) : line.replace(/``[^`]+``|`[^`]*`/g, (span) => " ".repeat(span.length));
  });
}

/** The same without HTML comments. */
export function outsideCodeAndComments(markdown: string): string {
  const prose = outsideCode(markdown);
  return prose.includes("<!--") ? prose.replace(/<!--[^]*?(?:-->|$)/g, (all) => all.replace(/./g, " ")) : prose;
}
