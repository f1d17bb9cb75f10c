import manifest from "../../package.json";

export const VERSION: string = manifest.version;

/** For a message that points to the manual, which is installed with the command. */
export function manualPage(name: string): string {
  return `docs/${name}.md in the package ${manifest.name}`;
}
