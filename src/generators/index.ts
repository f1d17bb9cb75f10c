import type { Generator } from "../core/generator";
import { SETTINGS_FILE } from "../core/settings";
import { agloom } from "./agloom";
import { ailloy } from "./ailloy";
import { ownGenerator } from "./command";
import { mirror } from "./mirror";

/** In the order in which they write. */
export const GENERATORS: readonly Generator[] = [agloom, ailloy, ownGenerator, mirror];

/** A folder that holds one of these is the root of a project. */
export const PROJECT_MARKS = [...GENERATORS.flatMap(({ markers }) => markers), SETTINGS_FILE];
