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
import type * as Unbash from "unbash";
import type * as Yaml from "yaml";
import { lazy } from "./lazy";

interface JsYaml3 {
  safeLoad(text: string): unknown;
  safeDump(data: unknown): string;
}

/** Loaded on first use: a clean check needs few of them, and start-up is most of a small project's run time. */
export const libraries = {
  crypto: lazy(() => require("node:crypto") as typeof Crypto),
  diff: lazy(() => require("diff") as typeof Diff),
  dotenv: lazy(() => require("dotenv") as typeof Dotenv),
  jsYaml3: lazy(() => require("js-yaml3") as JsYaml3),
  jsYaml4: lazy(() => require("js-yaml") as typeof JsYaml),
  jsonc: lazy(() => require("jsonc-parser") as typeof Jsonc),
  markdown: lazy(() => require("@lezer/markdown") as typeof Markdown),
  picomatch: lazy(() => require("picomatch") as typeof Picomatch),
  semver: lazy(() => require("semver") as typeof Semver),
  shell: lazy(() => require("unbash") as typeof Unbash),
  toml: lazy(() => require("smol-toml") as typeof SmolToml),
  tomlSyntax: lazy(() => require("toml-eslint-parser") as typeof TomlSyntax),
  yaml: lazy(() => require("yaml") as typeof Yaml),
  zlib: lazy(() => require("node:zlib") as typeof Zlib),
};
