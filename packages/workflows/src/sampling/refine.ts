import { type Call, type ChatRequest, type Complete, type Completion, defineLayer, type Layer } from "@llayer/core";
import { accepts, aside, checkOptions, notify } from "@llayer/core/kit";
import { type CallGroup, inGroup } from "../call-group.js";
import { flawOf } from "../flaws.js";
import { followUp, forJudge } from "./requests.js";

export interface RefineOptions {
  /** The most revisions, from 1 to 20. Default 2. */
  readonly maxRevisions?: number;
  /** What the critic looks for. Default: that the answer is correct, complete and clear. */
  readonly criteria?: string;
  /** The model that criticises. Default: the one that answers. */
  readonly critic?: Complete;
  /** Your own code in place of a critic: gives what is wrong with a draft, or nothing to accept it. */
  readonly check?: (draft: Completion, call: Call) => string | undefined | Promise<string | undefined>;
}

export interface RefineResult extends Completion {
  /** Whether this reply was reviewed and found sound. */
  readonly accepted: boolean;
  readonly revisions: number;
  /** In order. When the revisions ran out, the last is what is still wrong. */
  readonly critiques: readonly string[];
}

/**
 * Drafts, criticises and revises, until the critic is content or the revisions run out.
 *
 * @example
 * const { text, accepted } = await refine({ criteria: "No claim lacks a source." })(complete)({ messages });
 */
export function refine(options: RefineOptions = {}): Layer<RefineResult> {
  checkOptions("refine", options, {
    maxRevisions: accepts.integer(1, 20),
    criteria: accepts.text,
    critic: accepts.function,
    check: accepts.function,
  });
  const { maxRevisions = 2, criteria = "It is correct, complete and clear.", critic, check } = options;
  if (check && (critic || options.criteria)) {
    throw new TypeError('refine: "check" takes the place of "critic" and "criteria". Give one or the other.');
  }
  const review = `Review the answer above against these criteria:\n${criteria}\n\nIf it meets them, reply with the one word APPROVED. If not, list what must change.`;

  const layer: Layer<RefineResult> = (next) => {
    /** `undefined` accepts the draft, and blank text is no review at all. */
    async function critiqueOf(draft: Completion, request: ChatRequest, group: CallGroup): Promise<string | undefined> {
      if (check) return (await check(draft, aside(group.call))) || undefined;
      const asked = forJudge(followUp(request, draft.text, review), critic);
      const reply = await (critic ? group.askAside(critic, asked) : group.ask(next, asked));
      const flaw = flawOf(reply);
      if (!flaw) return /^[\s*_"'`]*approved[\s*_"'`.!]*$/i.test(reply.text) ? undefined : reply.text;
      notify(group.call.onNote, { layer: "refine", type: "unreviewed", flaw });
      return "";
    }

    async function improve(request: ChatRequest, group: CallGroup): Promise<RefineResult> {
      const critiques: string[] = [];
      let draft = await group.ask(next, request);
      let revisions = 0;
      let accepted = false;
      // A tool call is not yet an answer, so it goes to the caller as it is.
      while (draft.toolCalls.length === 0) {
        const critique = await critiqueOf(draft, request, group);
        accepted = critique === undefined && !flawOf(draft);
        if (!critique?.trim()) break;
        critiques.push(critique);
        if (revisions === maxRevisions) break;
        const revise = `A reviewer said:\n${critique}\n\nGive the whole answer again, corrected, and nothing else.`;
        // An unchanged draft repeats the last request, whose cached reply is the one just rejected.
        const revised = await group.ask(next, followUp(request, draft.text, revise), { ...group.call, fresh: true });
        if (flawOf(revised)) break;
        draft = revised;
        notify(group.call.onNote, { layer: "refine", type: "revised", revision: ++revisions });
      }
      return { ...(await group.answer(draft)), accepted, revisions, critiques };
    }

    return (request, call) => inGroup(call, (group) => improve(request, group));
  };
  return defineLayer("refine", layer);
}
