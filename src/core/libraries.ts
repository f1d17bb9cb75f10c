/* eslint-disable @typescript-eslint/no-require-imports -- `require` is the only lazy load that stays synchronous */
import type * as Crypto from "node:crypto";
import type * as Zlib from "node:zlib";
import type * as Markdown from "@lezer/markdown";
import type * as Diff from "diff";
import type * as Dotenv from "dotenv";
import type * as JsYaml from "js-yaml";
import type * as Jsonc from "jsonc-parser";
import type Picomatch from "picomatch";
import type * as Semver from "semver";
import type * as SmolToml from "smol-toml";
import type * as TomlSyntax from "toml-eslint-parser";
import type * as Yaml from "yaml";

interface JsYaml3 {
  safeLoad(text: string): unknown;
  safeDump(data: unknown): string;
}

/** Loaded on first use: a clean check needs few of them, and start-up is most of a small project's run time. */
export const libraries = {
  crypto: (): typeof Crypto => require("node:crypto") as typeof Crypto,
  diff: (): typeof Diff => require("diff") as typeof Diff,
  dotenv: (): typeof Dotenv => require("dotenv") as typeof Dotenv,
  jsYaml3: (): JsYaml3 => require("js-yaml3") as JsYaml3,
  jsYaml4: (): typeof JsYaml => require("js-yaml") as typeof JsYaml,
  jsonc: (): typeof Jsonc => require("jsonc-parser") as typeof Jsonc,
  markdown: (): typeof Markdown => require("@lezer/markdown") as typeof Markdown,
  picomatch: (): typeof Picomatch => require("picomatch") as typeof Picomatch,
  semver: (): typeof Semver => require("semver") as typeof Semver,
  toml: (): typeof SmolToml => require("smol-toml") as typeof SmolToml,
  tomlSyntax: (): typeof TomlSyntax => require("toml-eslint-parser") as typeof TomlSyntax,
  yaml: (): typeof Yaml => require("yaml") as typeof Yaml,
  zlib: (): typeof Zlib => require("node:zlib") as typeof Zlib,
};
