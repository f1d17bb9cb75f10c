import { expect, test } from "vitest";
import { declarationsIn } from "../../src/references/kinds/symbol/declarations";
import { plain, staleIn } from "../support/plain";

test.each([
  [
    "a.ts",
    "export default async function OurName() {}",
    "export const OurName = 1;",
    "exports.OurName = () => 1;",
    "type OurName<T> = T;",
    "  static async OurName(",
    "  OurName(id: string): User {",
  ],
  ["a.py", "    async def OurName(self):", "class OurName:", "OurName: int = 1", "OurName=1"],
  [
    "a.go",
    "func (s *Shop) OurName() {",
    "type OurName struct {",
    "type A interface {\n\tOurName(id int)\n}",
    "const (\n\tFirst = iota\n\tOurName // Second\n)",
  ],
  [
    "a.rs",
    "    pub(crate) async fn OurName() {",
    "pub struct OurName;",
    "macro_rules! OurName {",
    'pub extern "C" fn OurName() {',
    "trait A {\n    fn OurName(&self) -> u8;",
    "pub trait A: B {\n    fn b(&self) {\n    }\n\n    fn OurName(&self) -> u8 {",
    "pub(crate) trait A<T>\nwhere\n    T: B,\n{\n    async fn OurName(\n",
  ],
  ["a.go", "type (\n\tID int\n\n\tOurName string\n)"],
  ["a.rb", "  def self.OurName", "class Shop::OurName < Base", "  OurName = 1"],
  [
    "a.java",
    "public final class OurName {",
    "  public static List<String> OurName(int a) {",
    "  Map<String, Long> OurName(int a) throws IOException;",
  ],
  [
    "a.kt",
    "internal data class OurName(val a: Int)",
    "suspend fun <T> Flow<T>.OurName() {",
    "  private const val OurName = 1",
  ],
  [
    "a.swift",
    "@available(iOS 17, *) public struct OurName {",
    "  mutating func OurName() {",
    "  static func OurName() {",
  ],
  [
    "a.php",
    "final readonly class OurName",
    "    public const int OurName = 1;",
    "    public static function OurName(): void",
  ],
  [
    "a.cs",
    "\ufeffpublic sealed record OurName(int A);",
    "    public string OurName { get; set; }\r\n",
    "    public T OurName<T>(int a)",
    "    Task<T> OurName<T>(int a);",
  ],
])("%s declares", (path, ...texts) => {
  expect(texts.filter((text) => !declarationsIn(path, Buffer.from(text)).has("OurName"))).toEqual([]);
});

test.each([
  [
    "a.ts",
    "import {\n  type TheirName,\n} from 'a';",
    "const TheirName = require('a');",
    "// The class TheirName does it.",
    "  const TheirName = 1;",
  ],
  ["a.go", "var a = Shop{\n\tTheirName = 1\n}"],
  ["a.rs", "impl A for B {\n    fn TheirName() {}", "trait C {\n}\n\nimpl A for B {\n    fn TheirName() {}"],
  ["a.java", "  @Override\n  public void TheirName() {", "    return TheirName(a);", "    throw new TheirName(a);"],
  ["a.kt", "  override fun TheirName() {"],
  ["a.cs", "    public override void TheirName() {"],
  ["a.js", "process.env.NODE_OPTIONS"],
])("%s does not declare", (path, ...texts) => {
  expect(texts.flatMap((text) => [...declarationsIn(path, Buffer.from(text)).keys()])).toEqual([]);
});

test.each([
  ["a.js", "go(process.env.SHOP_DEBUG)"],
  ["a.py", 'go(os.environ.get("SHOP_DEBUG"))'],
  ["a.go", 'go(os.LookupEnv("SHOP_DEBUG"))'],
  ["a.rs", 'go(env::var("SHOP_DEBUG"))'],
  ["a.rb", "go ENV['SHOP_DEBUG']"],
  ["a.kt", 'go(System.getenv("SHOP_DEBUG"))'],
  ["a.swift", 'go(ProcessInfo.processInfo.environment["SHOP_DEBUG"])'],
  ["a.php", "go(env('SHOP_DEBUG'))"],
  ["a.cs", 'Go(Environment.GetEnvironmentVariable("SHOP_DEBUG"))'],
  [".github/workflows/a.yml", "token: ${{ secrets.SHOP_DEBUG }}"],
])("%s reads the environment", (path, text) => {
  expect([...declarationsIn(path, Buffer.from(text)).keys()]).toEqual(["SHOP_DEBUG"]);
});

const declaring = (name, body = "return start();") => `export function ${name}(options) {\n  ${body}\n}\n`;
const LEDGER = { "src/ledger.ts": declaring("openLedger") };
const NAMED = "Call `openLedger()` first.";

test.each([
  ["a rename", NAMED, { "src/ledger.ts": declaring("startLedger") }, ["1 openLedger -> startLedger"]],
  [
    "another function in its place",
    NAMED,
    { "src/ledger.ts": declaring("closeLedger", "return stop();") },
    ["1 openLedger"],
  ],
  ["a name that was there before", NAMED, { "src/ledger.ts": declaring("connect") }, ["1 openLedger"]],
  ["a name that a test still has", NAMED, { "src/ledger.ts": null, "a.test.ts": "openLedger();" }, []],
  ["a name that is a file's now", NAMED, { "src/ledger.ts": null, "src/openLedger.vue": "" }, []],
  [
    "a name that only documents have",
    NAMED,
    { "src/ledger.ts": null, "CHANGELOG.md": "openLedger", "a.ts": "openLedgers()" },
    ["1 openLedger"],
  ],
  [
    "bold words and fences",
    "**openLedger**\n\n```ts\nawait openLedger();\n```",
    { "src/ledger.ts": null },
    ["1 openLedger", "4 openLedger"],
  ],
  [
    "what claims nothing",
    "openLedger, `lib/openLedger.ts`.\n\nUse camelCase: `openLedger`.\n\n```ts\nfunction openLedger() {}\n```",
    { "src/ledger.ts": null },
    [],
  ],
])("%s", async (_, text, change, expected) => {
  const project = plain({ "CLAUDE.md": text, ...LEDGER }).write(change);
  const uncommitted = await staleIn(project);
  project.commit();
  const all = [uncommitted, await staleIn(project, "--base", "HEAD~")];
  expect(all).toEqual(Array(2).fill(expected.map((each) => `CLAUDE.md:${each}`)));
});

test("a class that is renamed with its file is followed, commit by commit, once the settings allow it", async () => {
  const file = (name) => ({
    src: null,
    [`src/${name}.php`]: `<?php\nfinal class ${name}\n{\n${"    // Keeps the count.\n".repeat(5)}}\n`,
  });
  const project = plain({ "CLAUDE.md": "Use `StockCount`.\n", ...file("StockCount") });
  for (const name of ["StockTake", "StockList"]) project.write(file(name)).commit();
  const expected = ["CLAUDE.md:1 StockCount -> StockList"];
  expect([await staleIn(project), await staleIn(project, "--base", "HEAD~2")]).toEqual([expected, expected]);
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("Use `StockCount`.\n");
  await project.write({ "agloom-drift.yml": "reference-kinds: { symbol: error }" }).fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("Use `StockList`.\n");
});

test("without a base, a name has to have been declared when its statement was written", async () => {
  const project = plain({ "src/old.ts": declaring("oldLedger"), "examples/a.ts": declaring("demoLedger") });
  project.write({ "src/old.ts": null, ...LEDGER }).commit();
  project.write({ "CLAUDE.md": `${NAMED}\nNot \`oldLedger\` or \`demoLedger\`.\n` }).commit();
  project.write({ "src/ledger.ts": null, examples: null }).commit();
  project.write({ "CLAUDE.md": null, "AGENTS.md": `# Shop\n${project.read("CLAUDE.md")}` }).commit();
  expect(await staleIn(project)).toEqual(["AGENTS.md:2 openLedger"]);
});

const ledger = (name) => `export function ${name}(a) {\n  const x = a * 3;\n  return x + 7;\n}\n`;

test("a renamed function is followed when its file moves later", async () => {
  const project = plain({ "CLAUDE.md": "Call `openLedger()`.\n", "a.ts": ledger("openLedger") });
  project.write({ "a.ts": ledger("connectLedger") }).commit();
  project.write({ "a.ts": null, "lib/b.ts": ledger("connectLedger") }).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 openLedger -> connectLedger"]);
});

test("a function that a merge dropped is found in a page that the merge brought in", async () => {
  const project = plain({ "CLAUDE.md": "@docs/db.md\n", "docs/db.md": "Notes\n" });
  project.git("checkout", "-b", "side");
  project.write({ "src/db.ts": ledger("openLedger"), "docs/db.md": "Notes\n\nCall `openLedger()`.\n" }).commit();
  project.git("checkout", "main");
  project.write({ "src/db.ts": "export const other = 1;\n" }).commit();
  project.git("merge", "--no-edit", "-X", "ours", "side");
  expect(await staleIn(project)).toEqual(["docs/db.md:3 openLedger"]);
});

test.each([
  ["web/index.html", "<p>openLedger</p>", []],
  ["docs/api.html", "<script>a()</script><p>openLedger</p>", ["CLAUDE.md:1 openLedger"]],
  ["docs/index.html", "<script>function openLedger() {}</script>", []],
])("among the documents, only the scripts of HTML keep a name alive: %s", async (page, text, expected) => {
  const project = plain({ "CLAUDE.md": NAMED, ...LEDGER, [page]: text }).write({ "src/ledger.ts": null });
  expect(await staleIn(project)).toEqual(expected);
});
