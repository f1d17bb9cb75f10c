import { type Content, textContent, textOf } from "../../core/content";
import { diagnostic, Problem, type Severity, warning } from "../../core/diagnostic";
import { assign, type DataMap, get, isMap, markOf, put } from "../../core/formats/data";
import type { Format } from "../../core/formats/locate";
import { formatName, formatOf, parseTraced, positionOf, SyntaxFault, tryParse } from "../../core/formats/parse";
import { followedBy, serialise } from "../../core/formats/serialise";
import type { WriteContext } from "../../core/generator";
import { withoutBom } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import type { DialectRules } from "../dialects";

function mergeInto(base: DataMap, incoming: DataMap): DataMap {
  for (const key of Object.keys(incoming)) {
    const old = get(base, key);
    const value = get(incoming, key);
    put(base, key, isMap(old) && isMap(value) ? mergeInto(assign({}, old), value) : value, markOf(incoming, key));
  }
  return base;
}

/** The position only: the text may hold a secret. */
export function unparsable(
  severity: Severity,
  path: string,
  text: string,
  format: Format,
  fault: SyntaxFault,
): Problem {
  const { line, column } = positionOf(text, fault);
  const message = `cannot be merged into: invalid ${formatName(format)} at line ${line}, column ${column} (${fault.message})`;
  const remedy = "Correct it by hand, or delete it if it holds nothing of your own.";
  return new Problem(diagnostic(severity, "settings-unparsable", { path, line }, message, remedy));
}

/** The data to merge into, or nothing where the file is replaced. */
function baseOf(path: string, previous: Content, run: WriteContext, dialect: DialectRules): unknown {
  const isCommitted = previous === run.committed;
  const careful = run.mode === "preserving" && isCommitted;
  const text = careful ? Traced.plain(withoutBom(textOf(previous))) : previous.traced();
  if (careful && text.text.trim() === "") return undefined;
  const allowsComments = formatOf(path) === "jsonc" && (careful || dialect.commentedSettings === "data-kept");
  const format = allowsComments ? "jsonc" : "json";
  try {
    return parseTraced(text, format, () => ({ path }));
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    if (dialect.unparsableSettings === "error") throw unparsable("error", path, text.text, format, thrown);
    if (careful) throw unparsable("warning", path, text.text, format, thrown);
    if (isCommitted && tryParse(withoutBom(text.text), "jsonc", path)) {
      const message = "has a comment, a trailing comma or a BOM, so Agloom replaces it whole and loses your own keys";
      const at = { path, line: positionOf(text.text, thrown).line };
      run.report(warning("settings-replaced", at, message, "Keep it strict JSON, or move your keys to an overlay."));
    }
    return undefined;
  }
}

/** How MCP and permissions write JSON: merged into what is there, with nothing deleted. */
export function mergeSettings(
  path: string,
  previous: Content | undefined,
  incoming: Traced,
  run: WriteContext,
  dialect: DialectRules,
): Content {
  const base = previous && baseOf(path, previous, run, dialect);
  const shared = previous?.shared ?? previous === undefined;
  if (base === undefined) return { ...textContent(incoming), shared };
  const data = tryParse(incoming, "json", path)?.data;
  if (isMap(base) && isMap(data))
    return { ...textContent(followedBy(serialise(mergeInto(base, data), "json"), "\n")), shared };
  if (run.mode === "as-tool" || !shared) return { ...textContent(incoming), shared };
  const [message, remedy] = isMap(base)
    ? ["would be replaced by invalid JSON, which loses what it holds", "Mend the MCP source first."]
    : ["holds something other than a JSON object, which would be lost", "Correct it by hand, or delete it."];
  throw new Problem(warning("settings-unparsable", { path }, message, remedy));
}
