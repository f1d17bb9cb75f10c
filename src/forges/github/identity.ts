import { get } from "../../core/formats/data";
import type { Api } from "../api";
import { ApiError } from "../api-error";

export interface Authored {
  readonly user?: { readonly login: string; readonly type?: string } | null;
}

const ACTIONS_LOGIN = "github-actions";

/** GraphQL and REST disagree on whether a bot's login ends in `[bot]`. */
function plainLogin(login: string | undefined): string | undefined {
  return login?.replace(/\[bot\]$/, "");
}

function isBot({ user }: Authored): boolean {
  return user?.type === "Bot" || (user?.login.endsWith("[bot]") ?? false);
}

/** Nothing if the token may not ask. */
async function loginFrom(answer: Promise<unknown>, keys: readonly string[]): Promise<string | undefined> {
  try {
    const login = keys.reduce(get, await answer);
    return typeof login === "string" ? login : undefined;
  } catch (thrown) {
    if (thrown instanceof ApiError && !thrown.isUncertain && !thrown.isRateLimit) return undefined;
    throw thrown;
  }
}

/** A test for the posts that this token wrote. The token of an app, which the default one is too, has no user to ask for. */
export async function identify(api: Api, candidates: readonly Authored[]): Promise<(post: Authored) => boolean> {
  const { token, graphql } = api.connection;
  const user = token.startsWith("ghs_")
    ? undefined
    : await loginFrom(
        api.call(({ rest }) => rest.users.getAuthenticated()),
        ["login"],
      );
  if (user !== undefined) return (post) => post.user?.login === user;
  const askForApp = (): Promise<unknown> =>
    api.call(({ request }) => request(`POST ${graphql}`, { query: "query { viewer { login } }" }));
  const hasOtherApp = candidates.some((post) => isBot(post) && plainLogin(post.user?.login) !== ACTIONS_LOGIN);
  const app =
    plainLogin(hasOtherApp ? await loginFrom(askForApp(), ["data", "viewer", "login"]) : undefined) ?? ACTIONS_LOGIN;
  return (post) => isBot(post) && plainLogin(post.user?.login) === app;
}
