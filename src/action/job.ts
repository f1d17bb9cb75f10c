import type { Host } from "../project/host";
import type { Site } from "../project/site";
import type { Checkout } from "./checkout";
import type { Event } from "./event";
import type { Inputs } from "./inputs";

/** All that one run of the action is about. */
export interface Job {
  readonly inputs: Inputs;
  readonly event: Event;
  readonly host: Host;
  readonly workspace: string;
  readonly sites: readonly Site[];
  /** The checkout of the repository that the event happened in, if a project lies there. */
  readonly checkout: Checkout | undefined;
}
