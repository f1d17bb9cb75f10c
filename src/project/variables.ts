import { attempt, expecting } from "../core/diagnostic";
import type { Variables } from "../core/environment";
import { lazy } from "../core/lazy";
import { libraries } from "../core/libraries";
import { decodeUtf16 } from "../core/text/encoding";
import type { Tree } from "../core/tree";

export const DOTENV_FILE = ".env";

export function variablesOf(record: Readonly<Record<string, string | undefined>>): Variables {
  return (name) => (Object.hasOwn(record, name) ? record[name] : undefined);
}

/** A `.env` that is missing, or that we may not follow a link to, holds nothing. It is read only when a name is asked for. */
export function dotenvOf(tree: () => Tree | undefined): Variables {
  const values = lazy(() => {
    const bytes = attempt(expecting("link", "forbidden-file"), () => tree()?.read(DOTENV_FILE));
    return variablesOf(bytes ? libraries.dotenv().parse(decodeUtf16(bytes) ?? bytes) : {});
  });
  return (name) => values()(name);
}

export function splitNames(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}
