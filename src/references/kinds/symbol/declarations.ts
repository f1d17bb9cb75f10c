import { lazy } from "../../../core/lazy";
import { extensionOf } from "../../../core/paths";

interface Language {
  readonly extensions: string;
  /** Each finds lines that declare a name, which is its one group. */
  readonly declarations: readonly string[];
}

const { raw } = String;
const NAME = raw`([A-Za-z_]\w{3,99})\b`;
const MODIFIERS = raw`^[ \t]*(?:(?:@\w+(?:\([^)\n]{0,100}\))?|mutating|nonisolated|class|export|default|declare|abstract|async|public|protected|private|internal|fileprivate|open|final|sealed|static|partial|readonly|data|value|enum|annotation|inline|suspend|expect|actual|operator|const|unsafe|indirect|fun|record|pub(?:\([\w :]+\))?) ){0,6}`;
const keywords = (words: string): string =>
  raw`${MODIFIERS}(?:${words.replaceAll(" ", "|")})[ *]+${NAME}(?!,| as |[ \t]*\}? from )`;
/** A type, and then the name. What overrides is another's. */
const TYPED_MEMBER = raw`(?<!@Override\s{1,20})^[ \t]*(?:public|protected|internal|private|static) (?:(?!override)[\w<>[\],?.]{1,80} ){1,5}${NAME}(?:<[\w, ]{1,40}>)?\s{0,20}[(={;]`;
const INTERFACE_METHOD = raw`^[ \t]+(?!return |new |throw |await |else |yield |assert )[\w.]{1,80}(?:<[\w<>[\],?. ]{1,80}>)?[[\]?]{0,3} ${NAME}(?:<[\w, ]{1,40}>)?\([^()\n]{0,300}\)(?: throws [\w, ]{1,100})?;`;

const LANGUAGES: readonly Language[] = [
  {
    extensions: "js jsx mjs cjs ts tsx mts cts vue svelte astro",
    declarations: [
      keywords("class interface enum function"),
      raw`${MODIFIERS}type ${NAME}[ \t]*[=<]`,
      raw`^(?:module\.)?exports\.${NAME} =`,
      raw`^(?:export )?(?:const|let|var) ${NAME}(?!.{0,100}\b(?:require|import)\()`,
      raw`^[ \t]+(?:(?:public|private|protected|static|async) ){0,3}(?!component|ng[A-Z]|\w+Callback)${NAME}(?:<[^>\n]{1,80}>)?\((?:[^()\n]{0,200}\)(?::[^=\n]{1,100})? \{|(?<=(?:public|private|static|async) .{1,100}))`,
      raw`\b(?=[A-Z]+_)${NAME}(?=[^{}]{0,500}\} = process\.env\b)`,
    ],
  },
  { extensions: "py pyi", declarations: [keywords("class def"), raw`^(?:type )?${NAME}(?::[^=\n]{1,100})? ?=(?!=)`] },
  {
    extensions: "go",
    declarations: [
      raw`^(?:func(?: \([^)\n]{1,200}\))?|type|var|const) ${NAME}`,
      raw`^\t${NAME}(?:(?: +[\w.]+)? += | *(?:\/\/|\r?$))(?<=^(?:const|var) \(\r?\n(?:(?:\t.*)?\r?\n){0,200}.*)`,
      raw`^\t${NAME}[ [](?<=^type \(\r?\n(?:(?:\t.*)?\r?\n){0,200}.*)`,
      raw`^\t${NAME}(?: +(?:struct|interface) ?\{|\((?<=interface \{\r?\n(?:(?:\t.*)?\r?\n){0,100}.*))`,
    ],
  },
  {
    extensions: "rs",
    declarations: [
      keywords("struct enum trait union macro_rules!"),
      raw`^(?:[ \t]*pub(?:\([\w :]+\))? )?(?:(?:async|const|unsafe|extern(?: "\w+")?) )*(?:fn|const|static|type|mod) ${NAME}`,
      // Only a trait has a function without a body.
      raw`^[ \t]+(?:async )?fn ${NAME}[^{\n]{0,300};\r?$`,
      raw`^(?: {4}|\t)(?:(?:async|unsafe) )*fn ${NAME}(?<=^(?:pub\S* )?(?:unsafe )?trait .*\r?\n(?:(?:[ \t{].*|where)?\r?\n){0,300}.*)`,
    ],
  },
  {
    extensions: "rb rake",
    declarations: [
      raw`^[ \t]*(?:class|module|def|scope) (?::|self\.|(?:\w+::)+)?${NAME}`,
      raw`^[ \t]*(?=[A-Z])${NAME} = `,
    ],
  },
  {
    extensions: "java cs",
    declarations: [keywords("class struct interface enum record"), TYPED_MEMBER, INTERFACE_METHOD],
  },
  {
    extensions: "kt kts scala",
    declarations: [
      keywords("class interface object trait typealias"),
      raw`${MODIFIERS}(?:fun|def) (?:<[^>\n]{1,100}> )?(?:[\w<>?.]{1,100}\.)?${NAME}[(<]`,
      raw`^(?:[ \t]*(?:\w+ )?const |internal |public )?va[lr] ${NAME}(?!\.)`,
    ],
  },
  {
    extensions: "swift",
    declarations: [
      keywords("class struct enum protocol actor typealias func"),
      raw`^(?:[ \t]*(?:public|static) )*(?:let|var) ${NAME}`,
    ],
  },
  {
    extensions: "php",
    declarations: [keywords("class interface trait enum function"), raw`${MODIFIERS}const (?:\w+ )?${NAME} =`],
  },
  { extensions: "dart ex exs", declarations: [keywords("class enum mixin def defmodule")] },
  { extensions: "c cc cpp h hpp", declarations: [raw`^(?:class|struct|enum|enum class) ${NAME}[^;\n]*$`] },
  { extensions: "sh bash", declarations: [raw`^(?:function )?${NAME} ?\(\) ?\{`, raw`\$\{(?=[A-Z])${NAME}:?[-=?]`] },
];

/** How any of those languages reads a variable of the environment. */
const ENVIRONMENT = raw`(?:\benv(?:iron(?:ment)?)?(?:\.get|\.fetch|::var(?:_os)?|!)?|\b(?:[gG]et|Lookup)_?[eE]nv(?:ironmentVariable)?|\b_?ENV(?:\.fetch)?)(?:\.|[([]\s*["'])(?=[A-Z][A-Z\d]*_)${NAME}`;
const WORKFLOW = /(?:^|\/)\.(?:github|gitea|forgejo)\/(?:workflows|actions)\/.*\.ya?ml$/;
const IN_WORKFLOW = lazy(() => [new RegExp(raw`\b(?:secrets|vars)\.${NAME}`, "g")]);
/** Other programs read these too. */
const COMMON_VARIABLE =
  /^(?:NODE|NPM|GITHUB|GH|GIT|CI|RUNNER|RUST|CARGO|GO|JAVA|GRADLE|ANDROID|PYTHON|UV|PIP|RAILS|RACK|DOTNET|ASPNETCORE|DOCKER|XDG|OTEL|LC|CLAUDE|CODEX|HTTPS?|NO|FORCE|SSL|VIRTUAL)_|^(?:OPENAI|ANTHROPIC)_API_KEY$|^AWS_(?:ACCESS|SECRET|SESSION|REGION|PROFILE|DEFAULT|ENDPOINT)/;

const PATTERNS = lazy(
  () =>
    new Map<string, readonly RegExp[]>(
      LANGUAGES.flatMap(({ extensions, declarations }) => {
        const patterns = [...declarations, ENVIRONMENT].map((source) => new RegExp(source, "gm"));
        return extensions.split(" ").map((extension) => [`.${extension}`, patterns] as const);
      }),
    ),
);
const EXTENSIONS = new Set(LANGUAGES.flatMap(({ extensions }) => extensions.split(" ").map((each) => `.${each}`)));

/** Examples, fixtures, vendored and built code, and the cases of a test, declare nothing of the repository's own. */
const NOT_OWN =
  /(?:^|(?<!\b(?:com|org|net))\/)_*(?:examples?|samples?|demos?|[\w-]*fixtures?|testdata|snapshots|mocks|templates|vendor(?:ed)?|third[_-]?party|node_modules|dist|docs?)_*\/|\.(?:min|d|test|spec|stories)\.\w+$|_(?:test|spec)\.\w+$|(?:^|\/)test_\w+\.py$|[a-z]Tests?\.\w+$/;
const LONGEST_FILE = 1_000_000;

export function isSourceCode(path: string): boolean {
  return EXTENSIONS.has(extensionOf(path));
}

export function mayDeclare(path: string): boolean {
  return (isSourceCode(path) || WORKFLOW.test(path)) && !NOT_OWN.test(path);
}

/** The names that a file declares or reads from the environment, each with the offset at which it first does. */
export function declarationsIn(path: string, bytes: Buffer): Map<string, number> {
  const text = bytes.length > LONGEST_FILE ? "" : bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "\r\r\r");
  const found = new Map<string, number>();
  for (const pattern of PATTERNS().get(extensionOf(path)) ?? IN_WORKFLOW())
    for (const { 1: name = "", index } of text.matchAll(pattern))
      if (!found.has(name) && !COMMON_VARIABLE.test(name)) found.set(name, index);
  return found;
}
