const BARS = { floor: "#8b949e", check: "#8250df", rulesync: "#d29922" };
const LEFT = 150;
const WIDTH = 430;
const ROW = 22;

/** One group of bars per project, each scaled to its slowest process. */
export function chartOf(results) {
  let y = 0;
  const shapes = results.flatMap(({ name, times }) => {
    const bars = Object.entries(BARS).filter(([label]) => times[label]);
    const longest = Math.max(...bars.map(([label]) => times[label].median));
    const title = `<text x="12" y="${(y += ROW + 8)}" font-weight="bold">${name.replace(/[<&]/g, "")}</text>`;
    const rows = bars.map(([label, colour]) => {
      const { median } = times[label];
      const top = (y += ROW);
      const width = Math.max(1, Math.round((WIDTH * median) / longest));
      return [
        `<text x="24" y="${top}">${label === "check" ? "agloom-drift" : label}</text>`,
        `<rect x="${LEFT}" y="${top - 13}" width="${width}" height="16" fill="${colour}"/>`,
        `<text x="${LEFT + width + 6}" y="${top}">${Math.round(median).toLocaleString("en-US")} ms</text>`,
      ].join("");
    });
    return [title, ...rows];
  });
  const head = `<svg xmlns="http://www.w3.org/2000/svg" width="680" height="${y + 16}" font-family="sans-serif" font-size="13">`;
  return [head, '<rect width="100%" height="100%" fill="#fff"/>', ...shapes, "</svg>\n"].join("\n");
}
