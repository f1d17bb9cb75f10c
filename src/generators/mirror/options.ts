import { isList, isMap, placeOfEntry } from "../../core/formats/data";
import type { Fields } from "../../core/formats/fields";
import type { SettingsPart } from "../../core/generator";
import { climbsOut, isAbsolutePath, isDotenv, isInGitFolder, normalisePath } from "../../core/paths";
import type { Place } from "../../core/text/origin";
import { listed } from "../../core/text/wording";

/** One `from` and one of its `to`. */
export interface Mirror {
  readonly from: string;
  readonly to: string;
  readonly isNested: boolean;
  readonly after: string | undefined;
  readonly keepsFrontmatter: boolean;
  /** Its `to` was written with a final slash. */
  readonly isToFolder: boolean;
  readonly at: () => Place;
}

const PATH = { type: "string", minLength: 1 };
const MIRROR_KEYS = {
  from: { ...PATH, description: "The file or folder that people edit." },
  to: { anyOf: [PATH, { type: "array", minItems: 1, items: PATH }], description: "Its copy, or a list of copies." },
  nested: { type: "boolean", default: false, description: "Do the same in every folder that has `from`." },
  after: {
    ...PATH,
    description: "A line. Only the text after it is shared, and each file keeps its own text above it.",
  },
  "keep-frontmatter": {
    type: "boolean",
    default: false,
    description: "Only the body of Markdown is shared, and each file keeps its own frontmatter.",
  },
};

/** A backslash is read as Windows would, so that every system names the same file. */
function slashed(written: string): string {
  return written.replaceAll("\\", "/");
}

function faultOf(written: string, key: "from" | "to", isNested: boolean): string | undefined {
  const path = normalisePath(slashed(written));
  if (path === "") return "must name a file or a folder in the project";
  if (isAbsolutePath(written) || (climbsOut(path) && (key === "to" || isNested))) return "lies outside the project";
  if (isInGitFolder(path)) return "lies inside .git";
  return isDotenv(path) ? "is an .env file, which may hold secrets" : undefined;
}

function readMirror(fields: Fields, at: () => Place): Mirror[] {
  fields.rejectUnknown(Object.keys(MIRROR_KEYS));
  const from = fields.required("from", "non-empty string");
  const copies = isList(fields.map.to)
    ? fields.required("to", "list of strings")
    : [fields.required("to", "non-empty string") ?? []].flat();
  if (isList(fields.map.to) && copies?.length === 0) fields.reject("to", "is empty", "Name at least one copy.");
  const isNested = fields.optional("nested", "boolean") ?? false;
  const after = fields.optional("after", "non-empty string")?.trim();
  const keepsFrontmatter = fields.optional("keep-frontmatter", "boolean") ?? false;
  const isUsable = (path: string, key: "from" | "to"): boolean => {
    const fault = faultOf(path, key, isNested);
    if (fault) fields.reject(key, fault, "Write a path from the project's folder, such as AGENTS.md.");
    return !fault;
  };
  if (from === undefined || !isUsable(from, "from")) return [];
  return (copies ?? [])
    .filter((to) => isUsable(to, "to"))
    .map((to) => ({
      from: normalisePath(slashed(from)),
      to: normalisePath(slashed(to)),
      isToFolder: slashed(to).endsWith("/"),
      isNested,
      after,
      keepsFrontmatter,
      at,
    }));
}

export const MIRROR_SETTINGS: SettingsPart<readonly Mirror[]> = {
  schema: {
    mirrors: {
      type: "array",
      default: [],
      description: "Files and folders that are kept as copies of others.",
      items: { type: "object", required: ["from", "to"], additionalProperties: false, properties: MIRROR_KEYS },
    },
  },
  read(fields) {
    const list = fields.optional("mirrors", "list") ?? [];
    return list.flatMap((item, index) => {
      const at = (): Place => placeOfEntry(list, index);
      if (isMap(item)) return readMirror(fields.nested(item, "mirrors", at), at);
      fields.reject("mirrors", "must hold maps", "Write each as `- { from: AGENTS.md, to: CLAUDE.md }`.", at());
      return [];
    });
  },
  loosenings(before, now) {
    const isKept = (old: Mirror): boolean =>
      now.some(
        ({ to, isNested, after, keepsFrontmatter }) =>
          to === old.to &&
          (isNested || !old.isNested) &&
          (after === undefined || after === old.after) &&
          (!keepsFrontmatter || old.keepsFrontmatter),
      );
    const dropped = before.filter((old) => !isKept(old)).map(({ to }) => to);
    return dropped.length > 0 ? [`it drops or narrows the mirror to ${listed(dropped)}`] : [];
  },
};
