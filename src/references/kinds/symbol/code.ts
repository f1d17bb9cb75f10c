import { isAgentFile } from "../../../agents/places";
import { remember } from "../../../core/lazy";
import { nameOf } from "../../../core/paths";
import { SETTINGS_FILE } from "../../../core/settings";
import type { Tree } from "../../../core/tree";
import { WordSet } from "../../names/word-set";
import type { PresentRepository } from "../../repository";
import { isSourceCode } from "./declarations";

/** Documents, records of the past, lock files, assets and our own vendored copy. A word that only these have is gone from the code. */
const NO_CODE =
  /\.(?:md[cx]?|markdown|rst|adoc|txt|patch|diff|log|lock|sum|map|snap|po|svg|png|jpe?g|gif|webp|avif|ico|pdf|zip|gz|jar|wasm|woff2?|[ot]tf|eot|mp[34]|wav|db|sqlite3?|bin)$|-lock\.(?:json|yaml)$|(?:^|\/)(?:CHANGELOG|CHANGES|NEWS)[^/]*$|(?:^|\/)node_modules\/|^\.github\/actions\/agent-files\//i;
const DOCUMENT_IN_HTML = /(?:^|\/)docs?\/.*\.html$/i;

/** Of such a document only the scripts are code. */
function codeIn(path: string, bytes: Buffer): Buffer {
  if (!DOCUMENT_IN_HTML.test(path)) return bytes;
  const [, ...scripts] = bytes.toString("latin1").split(/<script\b/i);
  return Buffer.from(scripts.map((script) => script.split(/<\/script/i, 1)[0]).join("\n"), "latin1");
}

function isCode(path: string): boolean {
  return (
    (!NO_CODE.test(path) || nameOf(path) === "CMakeLists.txt") && nameOf(path) !== SETTINGS_FILE && !isAgentFile(path)
  );
}

/** Which files of the present code have a word. */
export class PresentCode {
  /** False once a file of source code could not be read, for then any word may be there. */
  isWhole = true;
  private readonly holders = new Map<string, string[]>();

  constructor(private readonly repository: PresentRepository) {}

  /** Reads all code once for these. */
  lookFor(words: Iterable<string>): void {
    const unknown = [...new Set(words)].filter((word) => !this.holders.has(word));
    if (unknown.length === 0) return;
    for (const word of unknown) this.holders.set(word, []);
    const wanted = new WordSet(unknown);
    const note = (bytes: Buffer, path: string): void => {
      for (const word of wanted.in(codeIn(path, bytes))) remember(this.holders, word, () => []).push(path);
    };
    const paths = [...new Set(this.repository.files())].filter(
      (path) => isCode(path) && (isSourceCode(path) || !this.repository.isGeneratorSource(path)),
    );
    // A component is often declared by its file's name alone.
    for (const path of paths) note(Buffer.from(path), path);
    if (this.repository.readFiles(paths, note).some(isSourceCode)) this.isWhole = false;
  }

  filesWith(word: string): readonly string[] {
    this.lookFor([word]);
    return this.holders.get(word) ?? [];
  }

  /** Reads nothing, so only for a word that was looked for. */
  isKnownToHave(word: string): boolean {
    return (this.holders.get(word)?.length ?? 0) > 0;
  }

  has(word: string): boolean {
    return this.filesWith(word).length > 0;
  }
}

const KNOWN = new WeakMap<Tree, PresentCode>();

export function presentCodeOf(repository: PresentRepository): PresentCode {
  const code = KNOWN.get(repository.tree) ?? new PresentCode(repository);
  KNOWN.set(repository.tree, code);
  return code;
}
