import { remoteName } from "../fetch";
import type { Repository } from "../repository";
import type { GitConfig } from "../run";

/** A token, and the only server that may see it. */
export interface Credential {
  readonly server: string;
  readonly token: string;
}

export function basicAuthorization(token: string): string {
  return Buffer.from(`x-access-token:${token}`).toString("base64");
}

/**
 * Git matches these keys against the address that it really contacts, after `insteadOf`. The empty value drops the
 * header that a checkout stored under the same key. A redirect would carry the header to another host.
 */
export function credentialConfig(credential: Credential | undefined): GitConfig {
  if (!credential?.token || !URL.canParse(credential.server)) return [];
  const scope = `http.${new URL(credential.server).origin}/`;
  return [
    [`${scope}.extraheader`, ""],
    [`${scope}.extraheader`, `AUTHORIZATION: basic ${basicAuthorization(credential.token)}`],
    [`${scope}.followRedirects`, "false"],
  ];
}

/** Whether the checkout stored a header for its remote, as the checkout action does with its token. */
export function hasStoredCredential(repository: Repository): boolean {
  const url = repository.settings().get(`remote.${remoteName(repository) ?? ""}.url`);
  return (
    url !== undefined &&
    URL.canParse(url) &&
    repository.git.try(["config", "--get-urlmatch", "http.extraheader", url]).stdout.toString().trim() !== ""
  );
}
