import type { ProcessEnvironment } from "../../core/invocation";

/** What programs need: the path, home, temp, locale, proxy, certificates, and the package managers' registries and caches. */
const NEEDED = new RegExp(
  `^(?:${[
    "PATH|PATHEXT|SYSTEMROOT|COMSPEC|HOME|USERPROFILE|(?:LOCAL)?APPDATA|TMPDIR|TEMP|TMP",
    String.raw`LANG|LANGUAGE|LC_\w+|TZ|(?:HTTPS?|ALL|NO)_PROXY`,
    "SSL_CERT_(?:FILE|DIR)|NODE_EXTRA_CA_CERTS|(?:REQUESTS|CURL)_CA_BUNDLE|GIT_SSL_CAINFO",
    "NPM_CONFIG_(?:REGISTRY|CACHE|CAFILE|OFFLINE|PREFER_OFFLINE|STORE_DIR|(?:HTTPS_|NO)?PROXY)",
    "YARN_(?:REGISTRY|NPM_REGISTRY_SERVER|CACHE_FOLDER)|PNPM_HOME|COREPACK_(?:HOME|NPM_REGISTRY)",
    "BUN_(?:INSTALL|INSTALL_CACHE_DIR|CONFIG_REGISTRY)|(?:PIP|UV)_(?:INDEX_URL|CACHE_DIR)|XDG_CACHE_HOME",
    "VOLTA_HOME|(?:MISE|ASDF)_DATA_DIR",
  ].join("|")})$`,
  "i",
);

/** This prevents accidents. Hostile code can still read the processes and files of its user. */
export function programEnvironment(env: ProcessEnvironment, allowed: readonly string[]): Record<string, string> {
  const passed = Object.entries(env).filter(([name]) => NEEDED.test(name) || allowed.includes(name));
  return Object.fromEntries(passed.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])));
}
