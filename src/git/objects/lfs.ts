import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { LIMITS } from "../../core/limits";
import { lfsObjectId } from "../../core/text/encoding";
import { sha256 } from "../../core/text/hash";
import type { Repository } from "../repository";

/** The content that a Git LFS pointer stands for, if the clone has fetched it. Nothing is run or downloaded. */
export function lfsContent({ gitFolder }: Repository, pointer: Buffer): Buffer | undefined {
  const id = lfsObjectId(pointer);
  const file = id && join(gitFolder, "lfs/objects", id.slice(0, 2), id.slice(2, 4), id);
  const bytes =
    file && existsSync(file) && statSync(file).size <= LIMITS.fileSize.most ? readFileSync(file) : undefined;
  return bytes && sha256(bytes) === id ? bytes : undefined;
}
