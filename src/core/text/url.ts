const USER_INFO = /(?<=[a-z0-9]:\/\/)(?!git@)[^\s/]*(?=@)/gi;

/** Hides the user and password of every URL in `text`. */
export function withoutCredentials(text: string, mask: (secret: string) => string = () => "***"): string {
  return text.includes("://") ? text.replace(USER_INFO, mask) : text;
}

const HOST = String.raw`(?:[A-Za-z0-9_][\w.-]*|\[[0-9a-fA-F:]+\])`;
const GIT_URL = new RegExp(
  String.raw`^(?:(?:https|ssh)://(?:[^\s/@-][^\s/]*@)?${HOST}(?::\d+)?/|git@${HOST}:)[^\s-][^\s]*$`,
);

/** Only plain HTTPS and SSH addresses, in which git and ssh can find no option and no other transport. */
export function isGitUrl(url: string): boolean {
  return GIT_URL.test(url) && !/\p{Cc}/u.test(url);
}

export function isGitRef(ref: string): boolean {
  return /^[^-+\s\p{Cc}~^:?*[\\][^\s\p{Cc}~^:?*[\\]*$/u.test(ref) && !/\.\.|@\{|\/\//.test(ref);
}

export function urlPath(path: string): string {
  const encode = (part: string): string =>
    encodeURIComponent(Buffer.from(part).toString()).replace(
      /[!'()*]/g,
      (found) => `%${found.charCodeAt(0).toString(16).toUpperCase()}`,
    );
  return path.split("/").map(encode).join("/");
}

/** Text with a faulty escape stays as it is. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
