import { fail } from "../../../core/diagnostic";
import { type DataMap, describeType, isMap, markOf } from "../../../core/formats/data";
import type { Fields } from "../../../core/formats/fields";
import { isAbsolutePath } from "../../../core/paths";
import type { Origin } from "../../../core/text/origin";
import { isGitRef, isGitUrl } from "../../../core/text/url";

export type Address =
  | { readonly kind: "local"; readonly path: string }
  | { readonly kind: "git"; readonly url: string; readonly ref: string | undefined; readonly path: string | undefined };

export interface PluginEntry {
  readonly address: Address;
  readonly values: DataMap | undefined;
  /** The entry as a whole, and the part of it that chooses a revision. */
  readonly at: () => Origin | undefined;
  readonly pin: () => Origin | undefined;
}

function cutAtSubpath(text: string, from: number): [string, string | undefined] {
  const at = text.indexOf("//", from);
  return at === -1 ? [text, undefined] : [text.slice(0, at), text.slice(at + 2)];
}

/** Agloom reads `url//subpath#ref`, and its guide shows `url#ref//subpath`. No ref holds `//`, so both can be read. */
function addressOfString(text: string): Address {
  if (!/#|:\/\/|^git@|\.git$/.test(text)) return { kind: "local", path: text };
  const hash = text.lastIndexOf("#");
  const location = hash === -1 ? text : text.slice(0, hash);
  const [url, path] = cutAtSubpath(location, location.includes("://") ? location.indexOf("://") + 3 : 0);
  const [ref, pathAfterRef] =
    hash === -1 ? [] : path === undefined ? cutAtSubpath(text.slice(hash + 1), 0) : [text.slice(hash + 1)];
  return { kind: "git", url, ref, path: path ?? pathAfterRef };
}

function addressOfMap(fields: Fields): Address | undefined {
  if (!fields.has("git")) {
    const path = fields.required("path", "non-empty string");
    return path === undefined ? undefined : { kind: "local", path };
  }
  const [url, ref, path] = ["git", "ref", "path"].map((key) => fields.optional(key, "non-empty string"));
  const isWhole =
    url !== undefined && fields.has("ref") === (ref !== undefined) && fields.has("path") === (path !== undefined);
  return isWhole ? { kind: "git", url, ref, path } : undefined;
}

function vet(address: Address, at: () => Origin | undefined): void {
  const reject = (fault: string, remedy: string): never => fail("plugin", at(), `plugins: ${fault}`, remedy);
  if (address.kind === "local") {
    if (address.path === "") reject("the path is empty", "Name the plugin's folder.");
    return;
  }
  const { url, ref, path } = address;
  if (!isGitUrl(url)) reject(`"${url}" is no git URL`, "Use a URL that starts with https://, ssh:// or git@host:.");
  if (ref !== undefined && !isGitRef(ref))
    reject(`"${ref}" is no valid ref`, "Use a tag, a branch or a full commit id.");
  if (path !== undefined && (path === "" || isAbsolutePath(path) || path.includes(".."))) {
    reject(`the path "${path}" must be relative, not empty, and without ..`, "Name a folder inside the repository.");
  }
}

/** Nothing if the entry's faults were reported field by field. */
export function readEntry(config: Fields, list: readonly unknown[], index: number): PluginEntry | undefined {
  const item = list[index];
  const at = (): Origin | undefined => markOf(list, index)?.()?.key.origin;
  if (typeof item !== "string" && !isMap(item)) {
    const message = `plugins: an entry must be a string or a map, but this is ${describeType(item)}`;
    return fail("plugin", at(), message, "Write a folder or a git URL.");
  }
  const fields = config.nested(isMap(item) ? item : {}, "plugins", at);
  const address = typeof item === "string" ? addressOfString(item) : addressOfMap(fields);
  fields.warnOfUnknown(["git", "ref", "path", "values"], "Agloom");
  const values = fields.optional("values", "map of strings");
  if (!address) return undefined;
  vet(address, at);
  if (fields.has("values") && !values) return undefined;
  const pin = (): Origin | undefined => (fields.has("ref") ? markOf(fields.map, "ref")?.()?.value.origin : at());
  return { address, values, at, pin };
}
