import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { numbered, reviewedPullRequest, TWENTY_LINES } from "../support/situations";

const html = (markdown) => new MarkdownIt({ html: true }).render(markdown);

test.each([
  ["a 2 MB diff", { "AGLOOM.md": numbered(60_000, "``` a rather long line, number") }],
  [
    "3,000 stale files",
    Object.fromEntries(
      Array.from({ length: 1500 }, (_, index) => [`.agloom/agents/a${index}.md`, "```\né\n".repeat(9)]),
    ),
  ],
])("%s fits GitHub's limits, with every fence closed and a pointer to the patch", async (_, files) => {
  // The sources of a new folder would be one cause, with one annotation.
  const { project, api, push } = await reviewedPullRequest({ ...TWENTY_LINES, ".agloom/agents/first.md": "First.\n" });
  project.write(files);
  const { summary, errors, outputs } = await push();
  for (const [text, limit] of [
    [api.reviews[0].body, 60_000],
    [summary, 1024 ** 2],
  ]) {
    expect(Buffer.byteLength(text)).toBeLessThan(limit);
    expect(html(`${text}\nEND`)).toMatch(/<p>END<\/p>\n$/);
  }
  expect(api.reviews[0].body).toContain("The full patch is the `patch` output");
  expect([
    new Set(errors.map(({ file }) => file)).size,
    api.comments.length <= 30,
    outputs.report.length < 500_000,
  ]).toEqual([Math.min(10, Object.keys(files).length), true, true]);
});
