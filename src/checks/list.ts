import type { Check } from "./check";
import { unusedComments } from "./comments/unused";
import { divergedCopies } from "./copies";
import { layout } from "./layout";
import { lint } from "./lint";
import { references } from "./references";

/** In the order in which they run, and are reported. */
export const CHECKS: readonly Check[] = [layout, references, divergedCopies, lint, unusedComments];
