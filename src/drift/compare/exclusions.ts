import { libraries } from "../../core/libraries";
import type { Settings } from "../../core/settings";

export function ignoreMatcher({ ignore }: Pick<Settings, "ignore">): (path: string) => boolean {
  if (ignore.length === 0) return () => false;
  const matches = libraries.picomatch()(
    ignore.map((pattern) => pattern.replace(/\/$/, "/**")),
    { dot: true, windows: false },
  );
  return (path) => matches(path);
}
