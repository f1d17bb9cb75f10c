import { isBinary } from "../core/text/encoding";
import type { Expected } from "../core/tree";
import type { Repository } from "./repository";
import { fieldsOf } from "./run";

interface Attributes {
  text?: string;
  eol?: string;
}

const CR = 13;

function convert(bytes: Buffer, from: RegExp, to: string): Buffer {
  return Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");
}

/** Git's conversion of line ends, so that a CRLF checkout is judged and repaired like the blobs behind it. */
export class LineEnds {
  private readonly attributes = new Map<string, Attributes>();
  private readonly expected: Expected[] = [];

  constructor(private readonly repository: Repository) {}

  /** Paths whose attributes may be needed, so that git is asked once. */
  expect(paths: Expected): void {
    this.expected.push(paths);
  }

  /** The bytes that `git add` would store. */
  stored(path: string, bytes: Buffer): Buffer {
    if (!bytes.includes(CR)) return bytes;
    const entry = this.repository.index().entries.get(path);
    const { blobs } = this.repository;
    if (entry && blobs.matches(entry.id, bytes)) return bytes;
    const rule = this.ruleFor(path);
    if (rule === "never" || (rule === "auto" && isBinary(bytes))) return bytes;
    const converted = convert(bytes, /\r\n/g, "\n");
    if (rule === "always" || (entry && blobs.matches(entry.id, converted))) return converted;
    // Left to decide for itself, git spares a file with a lone CR and one that was committed with CRLF.
    return converted.includes(CR) || (entry && blobs.read(entry.id, path).includes(CR)) ? bytes : converted;
  }

  /** The bytes that a checkout would write. */
  checkedOut(path: string, bytes: Buffer): Buffer {
    const rule = this.ruleFor(path);
    if (rule === "never" || (rule === "auto" && (isBinary(bytes) || bytes.includes(CR)))) return bytes;
    const settings = this.repository.settings();
    const autocrlf = settings.get("core.autocrlf") ?? "false";
    const eol = settings.get("core.eol") ?? "native";
    const byDefault =
      autocrlf === "false" ? eol === "crlf" || (eol === "native" && process.platform === "win32") : autocrlf === "true";
    const asked = this.attributesOf(path).eol;
    return (asked === undefined ? byDefault : asked === "crlf") ? convert(bytes, /\r?\n/g, "\r\n") : bytes;
  }

  private ruleFor(path: string): "always" | "auto" | "never" {
    const { text, eol } = this.attributesOf(path);
    if (text === "unset") return "never";
    if (text === "auto") return "auto";
    if (text === "set" || eol !== undefined) return "always";
    return (this.repository.settings().get("core.autocrlf") ?? "false") === "false" ? "never" : "auto";
  }

  private attributesOf(path: string): Attributes {
    if (!this.attributes.has(path)) {
      const paths = new Set([path, ...this.expected.splice(0).flatMap((paths) => paths())]);
      const input = [...paths].map((each) => `${each}\0`).join("");
      for (const each of paths) this.attributes.set(each, {});
      const fields = fieldsOf(this.repository.git.text(["check-attr", "-z", "--stdin", "text", "eol"], { input }));
      for (let at = 0; at < fields.length; at += 3) {
        const [file = "", name = "", value] = fields.slice(at, at + 3);
        if (value !== "unspecified") Object.assign(this.attributes.get(file) ?? {}, { [name]: value });
      }
    }
    return this.attributes.get(path) ?? {};
  }
}
