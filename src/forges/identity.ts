import { get } from "../core/formats/data";
import type { Api } from "./api";
import { ApiError } from "./api-error";

export interface Authored {
  readonly user?: { readonly login: string; readonly type?: string } | null;
}

/** Nothing if the token may not ask. */
export async function loginFrom(answer: Promise<unknown>, keys: readonly string[]): Promise<string | undefined> {
  try {
    const login = keys.reduce(get, await answer);
    return typeof login === "string" ? login : undefined;
  } catch (thrown) {
    if (thrown instanceof ApiError && !thrown.isUncertain && !thrown.isRateLimit) return undefined;
    throw thrown;
  }
}

/** The login of the token's user. */
export function ownLogin(api: Api): Promise<string | undefined> {
  return loginFrom(
    api.call(({ rest }, { request }) => rest.users.getAuthenticated({ request })),
    ["login"],
  );
}
