import { lazy } from "../../../core/lazy";
import type { SearchedRepository } from "../../repository";
import { packagesIn } from "../packages/history";

/** Those packages of Go's own library that projects often give a folder of the same name. */
const GO_STANDARD =
  /^(?:archive\/(?:tar|zip)|compress\/gzip|crypto\/(?:aes|rand|rsa|tls|x509)|database\/sql|encoding\/(?:binary|csv|json|xml)|(?:html|text)\/template|io\/fs|log\/slog|math\/(?:big|rand)|net\/(?:http|rpc|smtp|url)|os\/(?:exec|signal|user)|path\/filepath|sync\/atomic)$/;

/** Tells a library whose name looks like a path, such as `chart.js` or `log/slog`. */
export function libraryTest(repository: SearchedRepository): (name: string, lostFiles: readonly string[]) => boolean {
  const required = lazy(
    () =>
      new Set(
        [...packagesIn(repository).present().values()].flatMap(({ requirements }) =>
          (requirements() ?? []).map(({ name }) => name),
        ),
      ),
  );
  return (name, lostFiles) =>
    (GO_STANDARD.test(name) && lostFiles.some((file) => file.endsWith(".go"))) ||
    (/^[\w-]+(?:\.js|\/[\w-]+)$/.test(name) && required().has(name));
}
