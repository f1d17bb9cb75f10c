import { type Content, copyOf, losslessContent, textOf } from "../../../core/content";
import { fail, Problem, warning } from "../../../core/diagnostic";
import type { Write, WriteContext } from "../../../core/generator";
import { extensionOf, isAbsolutePath, normalisePath } from "../../../core/paths";
import { Traced } from "../../../core/text/traced";
import { type BlankContext, renderBlank } from "../blank";
import { withTargetSet } from "../flux";
import type { Placement } from "../layout";
import { appendBlock, hasUnclosedBlock } from "./append";
import { mergeData } from "./merge";

const AGENTS_IMPORT = "@AGENTS.md\n\n";
const STEPS = { replace: "", merge: "; merged into the file", append: "; put between the mold's markers" };

/** Beside an `AGENTS.md`, a cast offers to put an import of it on top of `CLAUDE.md`. Both answers are in sync. */
function withOfferedImport(render: Traced, { mode, committed }: WriteContext): Content {
  const isAccepted =
    mode === "preserving" && textOf(committed).startsWith(AGENTS_IMPORT) && !render.text.includes("@AGENTS.md");
  return { ...losslessContent(isAccepted ? Traced.join([Traced.plain(AGENTS_IMPORT), render]) : render), shared: true };
}

export function writeOf(
  entry: Placement,
  moldName: string,
  blankContext: BlankContext,
  castsAgentsFile: boolean,
): Write {
  const { file, dest, strategy, process: isProcessed, at } = entry;
  const path = isAbsolutePath(dest) ? dest : normalisePath(dest);
  if (path === "" || path === file.tree.label(file.path)) {
    fail(
      "mold-output",
      at(),
      `"${file.path}" has ${path === "" ? "no destination" : "itself as its destination"}`,
      "Give it a `dest` outside the mold.",
    );
  }
  const apply: Write["apply"] = (previous, run) => {
    // A cast never sets the executable bit, so the mode of a copy does not count.
    const copy = isProcessed ? undefined : { ...copyOf(file), executable: undefined };
    if (copy && strategy === "replace") return copy;
    const render =
      copy?.traced() ?? renderBlank(file, withTargetSet(blankContext.flux, entry.set), blankContext, run.report);
    if (isProcessed && !/\P{White_Space}/u.test(render.text)) return previous;
    if (strategy === "merge") return mergeData(path, previous, render, run.mode);
    if (strategy === "replace")
      return path === "CLAUDE.md" && castsAgentsFile ? withOfferedImport(render, run) : losslessContent(render);
    if (moldName === "")
      fail("mold-output", at(), `the append strategy for ${path} needs the mold's name`, "Add `name` to mold.yaml.");
    if (![".md", ".markdown"].includes(extensionOf(path)))
      fail("mold-output", at(), `the append strategy needs Markdown, but ${path} is not`, "Use merge or replace.");
    if (run.mode === "preserving" && hasUnclosedBlock(textOf(previous), moldName)) {
      const message = `has a start marker of the mold ${moldName} without its end marker, so its block cannot be told from your own text`;
      throw new Problem(
        warning("mold-append", { path }, message, "Put the end marker back, or remove the start marker."),
      );
    }
    return appendBlock(previous, render, moldName, run.mode);
  };
  return {
    path,
    inputs: [file],
    steps: `${isProcessed ? "rendered with the flux" : "copied"} by the mold ${moldName}${STEPS[strategy]}`,
    apply,
  };
}
