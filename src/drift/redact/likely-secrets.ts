import { isMap } from "../../core/formats/data";
import { formatOf } from "../../core/formats/parse";
import { conflictSides, mayHoldConflict } from "../../core/text/conflicts";
import { holdsUnknown, type Unknown } from "../../core/text/placeholders";
import { parsedData } from "../compare/equivalence";

export const HIDDEN: Unknown = { kind: "hidden", reference: "[hidden]", names: [] };

const SECRET_NAME = /token|secret|key|passw|(?<![a-z])(?:pass|pwd|pat|dsn)(?![a-z])|auth|credential|webhook/i;
const SECRETS_MAP = /^(?:env|environment|(?:http_)?headers)$/;
/** Letters and digits that no person would make up, whatever name they stand under. */
const RANDOM_RUN = /(?<![a-z\d])(?=[a-z]{0,19}\d)(?=\d{0,19}[a-z])[a-z\d]{20}/i;
const SHORTEST = 8;
const MOST = 200;

/** Tokens whose issuers gave them a form that can be recognised. */
const KNOWN_FORM =
  /\b(?:ghs_\d+_[\w-]{10,}(?:\.[\w-]{8,}){0,2}|gh[pousr]_\w{20,}|github_pat_\w{20,}|glpat-[\w-]{20,}|sk[-_][\w-]{20,}|xox[a-z]-[\w-]{10,}|(?:AKIA|ASIA)[A-Z0-9]{16}|AIza[\w-]{30,}|(?:npm|hf)_\w{30,}|hooks\.slack\.com\/services\/[\w/]{20,}|eyJ[\w-]{10,}\.[\w-]{10,}\.[\w-]{10,})/g;
/** A value after a name that says what it is, in an assignment, a flag, a header or a URL. */
const NAMED_VALUE =
  /(?:(?:token|secret|key|passw(?:or)?d|credentials?|authorization)\\?["']?(?:\s{0,4}[:=]\s{0,4}|(?<=--[\w-]{1,40}["']?)[,\s]{1,40})\\?["']?(?:(?:Bearer|Basic|token) )?|Bearer |:\/\/[^\s/:@]{1,80}:(?=[^\s/@]{1,200}@))([\w+/.~=-]{12,})/gi;
/** A password is short, and may hold any character, so only its place gives it away. */
const PASSWORDS = [
  /:\/\/[^\s/:@"]{1,80}:([^\s/@"]{6,200})@/g,
  /(?:passw(?:or)?d|passphrase|(?<![a-z])(?:pass|pwd))\\?["']?(?:\s{0,4}[:=]\s{0,4}|(?<=--[\w-]{1,40}["']?)[,\s]{1,40})\\?["']?([^\s"'`\\)]{6,200})/gi,
  /(?<![\w-])(?:-u|--user)["',\s]{1,40}[\w.@-]{1,80}:([^\s"'`\\)]{6,200})/g,
];
const PRIVATE_KEY = /-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----([^-]{1,10000})/g;

export function looksLikeSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Whether a tool will look the value up itself, so that the file holds none. */
export function isToolReference(value: string): boolean {
  return /\$\{?\w|\{(?:env|file):/.test(value);
}

function inServerSettings(data: unknown, isInSecretsMap = false): string[] {
  return Object.entries(isMap(data) ? data : {}).flatMap(([key, value]) => {
    if (typeof value !== "string") return inServerSettings(value, SECRETS_MAP.test(key));
    const isSuspect = SECRET_NAME.test(key) || RANDOM_RUN.test(value);
    const isSecret = isInSecretsMap && isSuspect && value.length >= SHORTEST && !isToolReference(value);
    return isSecret ? [JSON.stringify(value).slice(1, -1), value.replace(/^(?:Bearer|Basic|token) /i, "")] : [];
  });
}

/** Of the likely secrets, those that are no placeholder and no mere id: of a known form, or random and named as one. */
export function evidentSecrets(text: string): string[] {
  const named = Array.from(text.matchAll(NAMED_VALUE), ([, value = ""]) => value).filter((value) =>
    RANDOM_RUN.test(value),
  );
  const isReal = (value: string): boolean =>
    new Set(value).size > 10 &&
    /\d/.test(value) &&
    !/example|your|xxxx|placeholder|^pk[-_]|^phc_/i.test(value) &&
    !holdsUnknown(value);
  return [...new Set([...(text.match(KNOWN_FORM) ?? []), ...named])].filter(isReal).slice(0, MOST);
}

/** The stretches of a committed file that may be secrets, going by their form or by the name that they stand under. */
export function likelySecrets(path: string, text: string): string[] {
  const versions = !formatOf(path) ? [] : mayHoldConflict(text) ? conflictSides(text) : [text];
  const isRandom = (value: string): boolean => /\d/.test(value) && /[a-z]/i.test(value);
  const found = [
    ...versions.flatMap((version) => inServerSettings(parsedData(path, version)?.data)),
    ...(text.match(KNOWN_FORM) ?? []).filter(isRandom),
    ...Array.from(text.matchAll(NAMED_VALUE), ([, value = ""]) => value).filter(isRandom),
    ...Array.from(text.matchAll(PRIVATE_KEY), ([, body = ""]) => body.split(/\s+|\\n/)).flat(),
  ];
  const passwords = PASSWORDS.flatMap((pattern) =>
    Array.from(text.matchAll(pattern), ([, value = ""]) => value),
  ).filter((value) => isRandom(value) && !isToolReference(value) && !holdsUnknown(value));
  return [...new Set([...passwords, ...found.filter((value) => value.length >= SHORTEST)])].slice(0, MOST + 1);
}
