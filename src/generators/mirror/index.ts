import { attempt, error, ignoreErrors, type Reporter, warning } from "../../core/diagnostic";
import type { Generator, GeneratorPlan, PlanContext } from "../../core/generator";
import { didYouMean } from "../../core/text/wording";
import { filesUnder, type Tree } from "../../core/tree";
import { Copier } from "./copy";
import { type Mirror, MIRROR_SETTINGS } from "./options";
import { Pairs } from "./pairs";

/** The file that the mirror would copy to this path, if any. */
function originalOf({ from, to, isNested }: Mirror, path: string): string | undefined {
  const at = `/${path}/`.indexOf(`/${to}/`);
  return at === 0 || (isNested && at > 0) ? path.slice(0, at) + from + path.slice(at + to.length) : undefined;
}

async function planMirrors(tree: Tree, context: PlanContext<readonly Mirror[]>): Promise<GeneratorPlan | undefined> {
  const { options: own, revision, report } = context;
  // A mirror that is declared today is tried on earlier revisions too, to learn whether its two files ever matched.
  const assumed = new Set(
    revision.today?.options.filter(({ to }) => !own.some((other) => other.to === to || other.from === to)),
  );
  const mirrors = [...own, ...assumed];
  if (mirrors.length === 0) return undefined;

  const pairs = new Pairs(tree, context, mirrors);
  pairs.addAll((each) => (assumed.has(each) ? ignoreErrors : report));
  for (const { from, at } of revision.today ? [] : pairs.idle) {
    report(
      (await revision.mayHaveExisted(from))
        ? warning(
            "mirror",
            at(),
            `${from} is gone, so this mirror copies nothing`,
            "Point it at the new place, or remove it.",
          )
        : error(
            "mirror",
            at(),
            `${from} does not exist`,
            `${didYouMean(from, tree.list("").keys())}Name the file or folder that people edit.`,
          ),
    );
  }

  const copier = new Copier(tree, context, pairs.byCopy);
  const formerCopies = ({ to, isNested }: Mirror, outputs: Tree, tell: Reporter): readonly string[] => {
    if (isNested) return revision.files().filter((path) => `/${path}/`.includes(`/${to}/`));
    return attempt(tell, () => [to, ...filesUnder(outputs, to).map((path) => `${to}/${path}`)]) ?? [];
  };
  return {
    writes: Array.from(pairs.byCopy.values(), (pair) => copier.writeFor(pair, assumed.has(pair.mirror))),
    folders: pairs.folders,
    possibleOutputs: (outputs, tell) => own.flatMap((each) => formerCopies(each, outputs, tell)),
    formerSourceOf: (path) => own.map((each) => originalOf(each, path)).find(Boolean),
    configPaths: [],
  };
}

export const mirror: Generator<readonly Mirror[]> = {
  id: "mirror",
  markers: [],
  sources: {},
  settings: MIRROR_SETTINGS,
  dialects: [],
  isCheap: true,
  plan: planMirrors,
};
