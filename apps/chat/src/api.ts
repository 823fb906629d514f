import { randomUUID } from "node:crypto";
import type { HttpBindings } from "@hono/node-server";
import type { Call } from "@llayer/core";
import type { Stack } from "@llayer/stack";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { answer } from "./answer.js";
import { chatBody, maxMessageLength, readBody, readSessionId, refuse, regenerateBody } from "./body.js";
import { failureResponse, refusal } from "./failure.js";
import { textOf } from "./message-text.js";
import type { Conversation, Fault, Info } from "./protocol.js";

type Node = { Bindings: HttpBindings };

/** The routes in protocol.ts. Mount it at /api. */
export function api(complete: Stack, info: Omit<Info, "maxMessageLength">): Hono<Node> {
  const { conversation, cache } = complete;
  if (!conversation) throw new TypeError('The chat needs a stack with "conversation".');

  function callFor({ env }: Context<Node>, sessionId: string, fault: Fault | undefined): Call {
    if (fault && !info.simulated) refuse("fault: only the simulator can be broken, and this is a real model.");
    const address = env.incoming.socket.remoteAddress ?? "unknown";
    const leaving = new AbortController();
    env.outgoing.once("close", () => leaving.abort());
    return {
      signal: leaving.signal,
      // The cache labels its entries by user, which lets DELETE find them.
      metadata: { conversation: sessionId, user: sessionId, address, ...(fault && { fault }) },
      fresh: fault !== undefined, // a cached answer would hide the fault
    };
  }

  return new Hono<Node>()
    .use(bodyLimit({ maxSize: 65_536, onError: () => refusal(413, "The body is larger than 64 KiB.") }))
    .get("/info", (context) => context.json({ ...info, maxMessageLength } satisfies Info))
    .post("/chat", async (context) => {
      const { sessionId = randomUUID(), message, fault } = await readBody(context, chatBody);
      return answer(complete, sessionId, [{ role: "user", content: message }], callFor(context, sessionId, fault));
    })
    .post("/chat/:sessionId/regenerate", async (context) => {
      const sessionId = readSessionId(context);
      const { fault } = await readBody(context, regenerateBody);
      return answer(complete, sessionId, [], conversation.regenerate(callFor(context, sessionId, fault)));
    })
    .get("/chat/:sessionId", async (context) => {
      const sessionId = readSessionId(context);
      const messages = (await conversation.history(sessionId)).map((message) => ({
        role: message.role === "user" ? ("user" as const) : ("assistant" as const),
        text: textOf(message),
      }));
      return context.json({ sessionId, messages } satisfies Conversation, 200, { "cache-control": "no-store" });
    })
    .delete("/chat/:sessionId", async (context) => {
      const sessionId = readSessionId(context);
      await Promise.all([conversation.forget(sessionId), cache?.invalidate({ user: sessionId })]);
      return context.body(null, 204);
    })
    .onError((error) => (error instanceof HTTPException ? refusal(400, error.message) : failureResponse(error)));
}
