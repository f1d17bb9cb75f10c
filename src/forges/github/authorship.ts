import type { Api } from "../api";
import { ApiError } from "../api-error";
import { type Authored, loginFrom, ownLogin } from "../identity";

const ACTIONS_LOGIN = "github-actions";
const MOST_PROBES = 5;

/** GraphQL and REST disagree on whether a bot's login ends in `[bot]`. */
function plainLogin(login: string | undefined): string | undefined {
  return login?.replace(/\[bot\]$/, "");
}

function isBot({ user }: Authored): boolean {
  return user?.type === "Bot" || (user?.login.endsWith("[bot]") ?? false);
}

/**
 * A test for the posts that this token wrote. The token of an app, which the default one is too, has no user to ask for.
 * One that cannot learn its name at all is the author of the first post that it may `rewrite` with the same text.
 */
export async function identify<Post extends Authored>(
  api: Api,
  candidates: readonly Post[],
  rewrite: (post: Post) => Promise<void>,
): Promise<(post: Post) => boolean> {
  const { token, graphql } = api.connection;
  const isApp = token.startsWith("ghs_");
  const user = isApp ? undefined : await ownLogin(api);
  if (user !== undefined) return (post) => post.user?.login === user;
  const possible = (post: Post): boolean => !isApp || isBot(post);
  const named = (login: string | undefined) => (post: Post) =>
    possible(post) && plainLogin(post.user?.login) === plainLogin(login);
  const isActions = (post: Post): boolean => isBot(post) && named(ACTIONS_LOGIN)(post);
  if (candidates.filter(possible).every(isActions)) return isActions;
  const viewer = await loginFrom(
    api.call(({ request }, here) =>
      request(`POST ${graphql}`, { query: "query { viewer { login } }", request: here.request }),
    ),
    ["data", "viewer", "login"],
  );
  if (viewer !== undefined) return named(viewer);
  for (const post of candidates.filter(possible).slice(0, MOST_PROBES)) {
    const refusal = await rewrite(post).catch((thrown: unknown) => thrown);
    if (refusal === undefined) return named(post.user?.login);
    if (refusal instanceof ApiError && (refusal.isUncertain || refusal.isRateLimit)) throw refusal;
  }
  return () => false;
}
