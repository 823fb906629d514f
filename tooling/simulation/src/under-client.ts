import { type Call, type Complete, type Completion, classify, isLlmError, LlmError } from "@llayer/core";
import { defineRouter } from "@llayer/core/kit";
import { openai } from "@llayer/providers-openai";
import { wrapFetch } from "@llayer/server";
import type { World } from "@llayer/testing";
import type { Built } from "./random-stack.js";

/** What the layers made of a call, of which HTTP does not carry all. */
interface Inside {
  readonly call: Call | undefined;
  result?: Completion;
  error?: unknown;
}

const header = "x-simulated-call";

/** The layers under a client, by `wrapFetch`, with the client's own host as their first provider. */
export function underClient(world: World, build: (ownHost: Complete) => Built): Built {
  const calls: Inside[] = [];
  let built: Built | undefined;
  const insideOf = (number: string | null | undefined): Inside => calls[Number(number)] ?? { call: undefined };

  function layer(ownHost: Complete): Complete {
    built = build(ownHost);
    const { complete } = built;
    const watched: Complete = async (request, call) => {
      const inside = insideOf(call?.metadata?.call);
      try {
        inside.result = await complete(request, { ...call, onNote: inside.call?.onNote });
        return inside.result;
      } catch (error) {
        inside.error = error;
        throw error;
      }
    };
    // `wrapFetch` asks for usage only where it sees a layer that needs it.
    return defineRouter("watched", [complete], watched);
  }

  const fetch = wrapFetch(layer, {
    fetch: world.fetch("first"),
    metadata: ({ headers }) => ({ ...insideOf(headers.get(header)).call?.metadata, call: headers.get(header) ?? "" }),
  });

  // The texts are those that came over the wire. Only the reasons for a failure or a stand-in are taken from inside.
  const complete: Complete = async (request, call) => {
    const inside: Inside = { call };
    const headers = { [header]: String(calls.push(inside) - 1) };
    const client = openai({ api: "chat", apiKey: "made-up", baseUrl: "http://first.test/v1", headers, fetch });
    try {
      return { ...(await client(request, call)), degraded: inside.result?.degraded };
    } catch (error) {
      if (!isLlmError(error) || inside.error === undefined) throw error;
      const { kind, code } = classify(inside.error);
      const partial = isLlmError(inside.error) ? inside.error.partial : undefined;
      throw new LlmError(kind, error.message, { code, partial, cause: error });
    }
  };
  return { ...(built as Built), complete }; // `wrapFetch` applies its layer at once
}
