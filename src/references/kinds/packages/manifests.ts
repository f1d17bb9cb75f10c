import { get, isMap } from "../../../core/formats/data";
import { jsonData, tryParse } from "../../../core/formats/parse";
import { lazy } from "../../../core/lazy";
import { nameOf } from "../../../core/paths";

/** A dependency, a package of the repository's own, or a language, as one manifest has it. */
export interface Requirement {
  readonly name: string;
  /** A version or a range, as it is written. */
  readonly range: string;
  /** `own` is the name of the manifest's own package. A language, or an entry of a catalogue, has only a `version`. */
  readonly role: "dependency" | "own" | "version";
}

interface ManifestRow {
  /** It holds versions for other manifests to use, and may outlive their use. */
  readonly isCatalogue?: boolean;
  /** A regular expression for the file's name. */
  readonly file: string;
  /** Nothing if the text does not parse. */
  readonly packages?: (text: string) => readonly (readonly [name: string, range?: unknown])[] | undefined;
  /** For each language, a regular expression whose first group is its version. */
  readonly languages?: Readonly<Record<string, RegExp>>;
}

type Packages = NonNullable<ManifestRow["packages"]>;

const { raw } = String;
const WHOLE_FILE = /^\D{0,20}(\d[\d.]*)/;

/** Each match has the groups `name` and perhaps `range`. */
function matching(...patterns: readonly RegExp[]): Packages {
  return (text) =>
    patterns.flatMap((pattern) =>
      Array.from(text.matchAll(pattern), ({ groups }) => [groups?.name ?? "", groups?.range] as const),
    );
}

function entriesOf(table: unknown): [string, unknown][] {
  return isMap(table) ? Object.entries(table) : [];
}

function parsed(format: "json" | "toml", packagesIn: (data: unknown) => ReturnType<Packages>): Packages {
  return (text) => {
    const data = format === "json" ? jsonData(text) : tryParse(text, format, "")?.data;
    return isMap(data) ? packagesIn(data) : undefined;
  };
}

/** The entries of every table whose key fits, at any depth. */
function tablesIn(data: unknown, key: RegExp, depth = 4): [string, unknown][] {
  return entriesOf(data).flatMap(([name, value]) =>
    key.test(name)
      ? entriesOf(value).map(([each, entry]): [string, unknown] => [each, get(entry, "version") ?? entry])
      : depth > 0
        ? tablesIn(value, key, depth - 1)
        : [],
  );
}

function ownName(table: unknown): [string][] {
  const name = get(table, "name");
  return typeof name === "string" ? [[OWN + name]] : [];
}

const REQUIREMENT = /^[ \t]*(?<name>[A-Za-z][\w.-]*)(?:\[[^\]\n]*\])?[ \t]*(?<range>[<>=~!][^;#\n]*)?(?=$|[\s;#@])/gm;

function inPyproject(data: unknown): ReturnType<Packages> {
  const project = get(data, "project");
  const groups = [get(project, "optional-dependencies"), get(data, "dependency-groups")].flatMap(entriesOf);
  const lists = [
    get(project, "dependencies"),
    get(get(get(data, "tool"), "uv"), "dev-dependencies"),
    ...groups.map(([, list]) => list),
  ];
  const lines = lists.flat().filter((each) => typeof each === "string");
  return [
    ...(matching(REQUIREMENT)(lines.join("\n")) ?? []),
    ...tablesIn(data, /^(?:dev-)?(?:dependencies|packages)$/),
  ];
}

function inCatalogue(data: unknown): ReturnType<Packages> {
  const versions = get(data, "versions");
  const libraries = [...entriesOf(get(data, "libraries")), ...entriesOf(get(data, "plugins"))].map(([alias, entry]) => {
    const version = get(entry, "version");
    const name = [get(entry, "module"), get(entry, "id"), get(entry, "name"), entry, alias].find(
      (each) => typeof each === "string",
    );
    return [String(name).split(":", 2).join(":"), get(versions, String(get(version, "ref"))) ?? version] as const;
  });
  return [...entriesOf(versions).map(([name, version]) => [`${VERSION_ONLY}${name}`, version] as const), ...libraries];
}

/** These stand before a name, and give its role. */
const [VERSION_ONLY, OWN] = ["=", "+"];

const JVM =
  /(?:jvmToolchain\(|JavaLanguageVersion\.of\(|JavaVersion\.VERSION_(?:1_)?|JvmTarget\.JVM_(?:1_)?|(?:jvmTarget|[Cc]ompatibility) *= *["']?(?:1\.)?)(\d+)/;

const ROWS: readonly ManifestRow[] = [
  {
    file: raw`package\.json`,
    packages: parsed("json", (data) => {
      const [manager = "", version] = String(get(data, "packageManager")).split(/[@+]/);
      const tools = [...tablesIn(data, /^(?:engines|volta)$/, 0), [manager, version] as const];
      return [
        ...ownName(data),
        ...tablesIn(data, /ependencies$|^catalog$/, 1),
        ...tools.map(([name, range]) => [VERSION_ONLY + name, range] as const),
      ];
    }),
  },
  {
    file: raw`pnpm-workspace\.yaml`,
    isCatalogue: true,
    packages: matching(/^ +["']?(?<name>[@a-z][\w@/.-]*)["']?: *["']?(?<range>(?:[\^~]\d|\d+\.\d)[\w.-]*)/gm),
  },
  {
    file: raw`composer\.json`,
    packages: parsed("json", (data) => [...ownName(data), ...tablesIn(data, /^require(?:-dev)?$/, 0)]),
  },
  {
    file: raw`pyproject\.toml|Pipfile`,
    packages: parsed("toml", inPyproject),
    languages: { python: /^(?:requires-python|python_version) *= *["']([^"']+)/m },
  },
  { file: raw`(?:[\w-]+[-_])?requirements[\w.-]*\.(?:txt|in)`, packages: matching(REQUIREMENT) },
  {
    file: raw`go\.mod`,
    packages: matching(/^(?:require |\t)(?![^\n]*\/\/ ?indirect)(?<name>[\w.-]+\.\w+\/\S+) v(?<range>\d\S*)\s/gm),
    languages: { go: /^(?:go |toolchain go)(\d[\d.]*)/m },
  },
  {
    file: raw`Cargo\.toml`,
    packages: parsed("toml", (data) => [...ownName(get(data, "package")), ...tablesIn(data, /dependencies$/)]),
    languages: { rust: /^rust-version *= *"([^"]+)/m },
  },
  {
    file: raw`Gemfile|[^/]+\.gemspec`,
    packages: matching(
      /^[ \t]*(?:gem|\w+\.add_\w*dependency)[ (]["'](?<name>[\w.-]+)["'](?:, *["'](?<range>[^"'\n]+))?/gm,
    ),
    languages: { ruby: /(?:^ruby |required_ruby_version *= *)["']([^"']+)/m },
  },
  { file: raw`[\w-]+\.versions\.toml`, packages: parsed("toml", inCatalogue) },
  {
    file: raw`(?:build|settings)\.gradle(?:\.kts)?`,
    packages: matching(
      /["'](?<name>[a-z]+\.[\w.-]+:[\w.-]+|[a-z][\w-]*:[\w.-]+(?=:\d))(?::(?<range>[^"'\n]+))?["']/g,
      /\bid[ (]["'](?<name>[\w.-]+)["']\)? version ["'](?<range>[^"'\n]+)/g,
    ),
    languages: {
      java: JVM,
      kotlin: /\b(?:kotlin\("|id[ (]["']org\.jetbrains\.kotlin\.)\w+["']\)? version ["']([^"']+)/,
    },
  },
  { file: raw`gradle-wrapper\.properties`, languages: { gradle: /gradle-(\d[\d.]*\d)/ } },
  { file: raw`gradle-daemon-jvm\.properties`, languages: { java: /toolchainVersion=(\d+)/ } },
  {
    file: raw`pom\.xml`,
    packages: matching(/<artifactId>(?<name>[\w.-]+)<\/artifactId>(?:\s*<version>(?<range>[^<]+))?/g),
    languages: {
      java: /<(?:java\.version|maven\.compiler\.(?:release|source))>(?:1\.)?(\d+|\$)/,
      kotlin: /<kotlin\.version>([^<]+)/,
    },
  },
  {
    file: raw`Package\.swift`,
    packages: matching(/url: *"[^"\n]*\/(?<name>[\w.-]+?)(?:\.git)?"(?:,[^"\n]{0,60}"(?<range>\d[^"\n]*))?/g),
    languages: { swift: /swift-tools-version: *([\d.]+)/ },
  },
  {
    file: raw`[^/]+\.[cf]sproj|Directory\.\w+\.props`,
    packages: matching(/<Package(?:Reference|Version) +Include="(?<name>[\w.-]+)"(?: +Version="(?<range>[^"]+))?/g),
    languages: { net: /(?<=<TargetFrameworks?>[^<]{0,200})net(\d+\.\d+)/, "c#": /<LangVersion>([\d.]+)/ },
  },
  { file: raw`global\.json`, languages: { net: /"version" *: *"([^"]+)/ } },
  { file: raw`\.nvmrc|\.node-version`, languages: { node: WHOLE_FILE } },
  ...["python", "ruby", "go", "java", "php", "swift", "bun"].map((name) => ({
    file: raw`\.${name}-version`,
    languages: { [name]: WHOLE_FILE },
  })),
  { file: raw`rust-toolchain(?:\.toml)?`, languages: { rust: /(?:^|channel *= *")(\d+\.[\d.]+)/m } },
  {
    file: raw`\.tool-versions|\.?mise\.toml|\.sdkmanrc`,
    packages: (text) =>
      Array.from(
        text.matchAll(/^["']?(?:\w+:)?([\w@/.-]+)["']?(?: *= *| +)(?:\{ *version *= *)?["']?(?:[a-z]+-)?(\d[\d.]*)/gm),
        ([, name, range]) => [VERSION_ONLY + name, range] as const,
      ),
  },
  // These may install a tool that a manifest has dropped.
  {
    file: raw`\.pre-commit-config\.yaml|flake\.nix|Brewfile|deno\.jsonc?|setup\.(?:py|cfg)|environment\.ya?ml|importmap\.(?:rb|php)`,
  },
];

const LANGUAGES = /^(?:node|python|go|ruby|rust|java|kotlin|swift|php|net|c#|bun|deno|gradle)$/;
const OTHER_NAMES: Readonly<Record<string, string>> = {
  golang: "go",
  jdk: "java",
  jvm: "java",
  openjdk: "java",
  dotnet: "net",
};
const ANY = new RegExp(`^(?:${ROWS.map(({ file }) => file).join("|")})$`);
const TESTS = lazy(() => ROWS.map((row) => ({ ...row, name: new RegExp(`^(?:${row.file})$`) })));
const LONGEST = 1_000_000;

/** One spelling for Node.js, NodeJS and node. */
export function productKey(name: string): string {
  const key = name
    .toLowerCase()
    .replace(/(?<=\w{2})[.-]?(?:js|css)$|^[.@=]+/g, "")
    .replace(/[_ ]/g, "-");
  return Object.hasOwn(OTHER_NAMES, key) ? (OTHER_NAMES[key] ?? key) : key;
}

export function isLanguage(key: string): boolean {
  return LANGUAGES.test(key);
}

/** A file in a folder `requirements` is one, whatever its own name. */
function rowNameOf(path: string): string {
  return /(?:^|\/)requirements\/[^/]+\.(?:txt|in)$/.test(path) ? "requirements.txt" : nameOf(path);
}

export function isPackageManifest(path: string): boolean {
  return ANY.test(rowNameOf(path)) && !/(?:^|\/)(?:node_modules|vendor)\//.test(path);
}

function rowOf(path: string): ManifestRow | undefined {
  return TESTS().find(({ name }) => name.test(rowNameOf(path)));
}

export function isCatalogue(path: string): boolean {
  return rowOf(path)?.isCatalogue ?? false;
}

/** Nothing if it does not parse. */
export function requirementsIn(path: string, text: string): Requirement[] | undefined {
  const { packages = () => [], languages = {} } = rowOf(path) ?? {};
  const listed = text.length > LONGEST ? undefined : packages(text);
  const versions = Object.entries(languages).flatMap(([name, pattern]) =>
    Array.from(
      text.slice(0, LONGEST).matchAll(new RegExp(pattern, `${pattern.flags}g`)),
      ([, range]) => [VERSION_ONLY + name, range] as const,
    ),
  );
  return (
    listed &&
    [...listed, ...versions].map(([name, range]) => ({
      name: name.replace(/^[=+]/, ""),
      range: typeof range === "string" ? range : "",
      role: name.startsWith(VERSION_ONLY) ? "version" : name.startsWith(OWN) ? "own" : "dependency",
    }))
  );
}
