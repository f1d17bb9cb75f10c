import { attempt, type Diagnostic, ignoreErrors } from "../../core/diagnostic";
import type { Environment } from "../../core/environment";
import { notChecked } from "../../core/findings/not-checked";
import type { Program } from "../../core/generator";
import { remember } from "../../core/lazy";
import { listed } from "../../core/text/wording";

/** Such as `node20-linux-v2`, which a script has put together. */
const SHORT_WORDS = /^[a-z\d]{1,7}(?:[-_./][a-z\d]{1,7}){2,}$/;

/** What a program pastes into its outputs from outside the repository, as from the home folder, and that looks like a secret. */
export class PastedSecrets {
  private readonly isHeld = new Map<string, boolean>();
  private readonly references = new Map<string, string>();
  private readonly hiddenIn = new Set<string>();

  constructor(private readonly program: Program) {}

  /** Each becomes an unknown value, so that it is neither shown nor committed. */
  hide(path: string, text: string, environment: Environment): string {
    const passed = new Set<string>();
    let hidden = text;
    // One search gives only so many, so it is made again on what is left.
    for (
      let rest = text, found = this.program.secretsIn(path, rest);
      found.length > 0;
      found = this.program.secretsIn(path, rest).filter((value) => !passed.has(value))
    ) {
      for (const value of found.toSorted((a, b) => b.length - a.length)) {
        passed.add(value);
        rest = rest.replaceAll(value, "");
        if (!hidden.includes(value) || SHORT_WORDS.test(value) || this.isInRepository(path, value)) continue;
        const reference = remember(this.references, value, () => `[secret ${this.references.size + 1}]`);
        const placeholder = environment.sensitive({ kind: "sensitive", reference, names: [] });
        if (typeof placeholder !== "string") continue;
        hidden = hidden.replaceAll(value, placeholder);
        this.hiddenIn.add(path);
      }
    }
    return hidden;
  }

  /** An unknown value matches any text, so it may hide drift. `kept` gives the paths that git does not ignore. */
  warnings(kept: (paths: readonly string[]) => readonly string[]): Diagnostic[] {
    const paths = kept([...this.hiddenIn]);
    const message = `the command writes what looks like a secret into ${listed(paths, 5)}, so that value is not compared`;
    const remedy = "If it is one, have git ignore the file. If not, run the command yourself and commit the result.";
    return paths.length === 0 ? [] : [notChecked(undefined, message, remedy)];
  }

  /** A file that cannot be read is taken not to hold it, which only hides more. */
  private isInRepository(output: string, value: string): boolean {
    const { tree } = this.program;
    const holds = (path: string): boolean => attempt(ignoreErrors, () => tree.read(path)?.includes(value)) ?? false;
    return remember(this.isHeld, value, () => {
      const files = this.program.files();
      if (files.includes(output) && holds(output)) return true;
      tree.expect(() => files);
      return files.some(holds);
    });
  }
}
