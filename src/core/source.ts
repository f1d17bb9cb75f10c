import { isUtf8 } from "node:buffer";
import { fail, type Reporter, warning } from "./diagnostic";
import { enforce } from "./limits";
import { decodeLossless, decodeUtf16, firstStrayLine, lfsObjectId } from "./text/encoding";
import { type Location, locationOf, type Source } from "./text/origin";
import type { File } from "./tree";

/** A file as a whole, or the entry that pins it if it is remote. */
export function placeOf({ tree, path }: File): Location {
  const pin = tree.pin?.();
  return pin ? locationOf(pin) : { path: tree.label(path) };
}

export function readBytes(file: File): Buffer {
  const bytes = file.tree.read(file.path);
  const message = `${file.tree.label(file.path)} does not exist or is not a file`;
  return bytes ?? fail("source-missing", placeOf(file), message, "Add it, or remove what refers to it.");
}

/** The one place where the bytes of a source become text. Agloom replaces stray bytes; Ailloy keeps them. */
export function readSource(file: File, report: Reporter, strayBytes: "replace" | "keep" = "replace"): Source {
  const bytes = readBytes(file);
  enforce("textSize", bytes.length, () => placeOf(file));
  const sourceOf = (text: string): Source => ({ path: file.tree.label(file.path), text, pin: file.tree.pin });
  if (isUtf8(bytes)) {
    if (lfsObjectId(bytes) === undefined) return sourceOf(bytes.toString());
    const remedy = "Run `git lfs pull` (in a workflow, set `lfs: true` on the checkout), or take the file out of LFS.";
    return fail("lfs-pointer", placeOf(file), "this source is a Git LFS pointer, not its content", remedy);
  }
  const wide = decodeUtf16(bytes);
  const line = wide === undefined ? firstStrayLine(bytes) : 1;
  const message =
    wide === undefined
      ? "this line is not UTF-8, perhaps a legacy code page, so agents will see broken characters"
      : "this file is UTF-16. It was read as such, but Agloom and Ailloy would garble it";
  report(warning("encoding", file.tree.pin ? placeOf(file) : { ...placeOf(file), line }, message, "Save it as UTF-8."));
  return sourceOf(wide ?? (strayBytes === "keep" ? decodeLossless(bytes) : bytes.toString()));
}
