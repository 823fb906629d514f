import type { TimeRange } from "../db/types.js";
import type { Child } from "./dom.js";

export interface PageContext {
  readonly range: TimeRange;
  /** Loads the page again, after a change. */
  refresh(): Promise<void>;
}

export interface Page {
  readonly title: string;
  /** Whether the range picker applies. */
  readonly ranged?: boolean;
  actions?(context: () => PageContext): Child[];
  load(context: PageContext): Promise<Child[]>;
}
