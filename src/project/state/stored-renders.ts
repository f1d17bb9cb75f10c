import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Content, losslessContent, textOf } from "../../core/content";
import { isBinary } from "../../core/text/encoding";
import { sha256 } from "../../core/text/hash";
import { placeholderFor, splitAtPlaceholders, type Unknown, unknownOf } from "../../core/text/placeholders";
import { Traced } from "../../core/text/traced";
import { replaceFile } from "../../tree/write";

/** Users store this. A placeholder is new in every run, so the text is kept in parts, with each unknown spelt out. */
interface Stored extends Pick<Content, "shared" | "blocks"> {
  readonly parts: readonly (string | Unknown | undefined)[];
}

const LARGEST = 1024 * 1024;
const NAME = /^[0-9a-f]{24}$/;

/** The renders that `fix` last wrote, each in a file named for its hash. They are the history of what git does not hold. */
export class StoredRenders {
  constructor(private readonly folder: string) {}

  /** Gives its name. Nothing for content that has no lines to compare. */
  store(content: Content): string | undefined {
    if (content.bytes().length > LARGEST || isBinary(content.bytes())) return undefined;
    const parts = splitAtPlaceholders(textOf(content)).map((part, index) => (index % 2 === 0 ? part : unknownOf(part)));
    const json = JSON.stringify({ parts, shared: content.shared, blocks: content.blocks } satisfies Stored);
    const name = sha256(json, 24);
    if (!existsSync(join(this.folder, name))) replaceFile(join(this.folder, name), Buffer.from(json));
    return name;
  }

  /** Nothing if it is lost or damaged. All its text counts as having a source. */
  read(name: string, path: string): Content | undefined {
    const file = join(this.folder, name);
    const json = NAME.test(name) && existsSync(file) ? readFileSync(file, "utf8") : "";
    if (sha256(json, 24) !== name) return undefined;
    const { parts, shared, blocks } = JSON.parse(json) as Stored;
    const text = parts.map((part) => (typeof part === "object" ? placeholderFor(part) : part)).join("");
    return { ...losslessContent(Traced.of({ path, text })), shared, blocks };
  }

  keepOnly(names: ReadonlySet<unknown>): void {
    for (const name of existsSync(this.folder) ? readdirSync(this.folder) : [])
      if (!names.has(name)) rmSync(join(this.folder, name), { force: true });
  }
}
