import { libraries } from "../libraries";

/** In hexadecimal, cut to `digits`. */
export function sha256(content: Buffer | string, digits = 64): string {
  return libraries.crypto().createHash("sha256").update(content).digest("hex").slice(0, digits);
}

/** A short name for some values. Users store these in our markers, so the form must stay. */
export function fingerprint(...parts: readonly unknown[]): string {
  return sha256(JSON.stringify(parts), 12);
}

/** Git gives all zeros for a file that is removed, or that it has not hashed. */
export function isObjectId(id: string): boolean {
  return /[^0]/.test(id);
}
