import { type Complete, completion, LlmError } from "@llayer/core";
import { expect, it } from "vitest";
import { cascade, fallback } from "./index.js";

const request = { messages: [{ role: "user", content: "Hi" }] } as const;
const failing =
  (kind: LlmError["kind"], details = {}): Complete =>
  () =>
    Promise.reject(new LlmError(kind, `It was ${kind}`, details));
const answering: Complete = async () => completion("Hello");

it.each([
  ["in a list", () => fallback([failing("server"), failing("bad-request"), answering])],
  ["in a router beneath", () => fallback([failing("server"), fallback([failing("bad-request"), answering])])],
  ["at the end of a first router", () => fallback([fallback([failing("server"), failing("bad-request")]), answering])],
  ["in a cascade", () => cascade([failing("server"), failing("bad-request"), answering], { accept: () => true })],
  ["after a 500 about the request", () => fallback([failing("bad-request", { status: 500 }), answering])],
])("goes on past a spare's 400 %s", async (_where, make) => {
  expect((await make()(request)).text).toBe("Hello");
});

it("does not take a filtered request from spare to spare", async () => {
  const complete = fallback([failing("server"), failing("content-filter"), answering]);
  await expect(complete(request)).rejects.toMatchObject({ kind: "content-filter" });
});

it.each([
  [["budget", "budget"], "budget", false],
  [["budget", "server"], "budget", true],
  [["server", "bad-request"], "server", true],
  [["rate-limit", "auth"], "auth", false],
  [["auth", "server"], "auth", true],
  [["context-length", "auth"], "context-length", false],
  [["disabled", "quota", "bad-request"], "quota", false],
] as const)("after %j, leads with %s", async (kinds, kind, retryable) => {
  const error = await fallback(kinds.map((each) => failing(each)))(request).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind, retryable, cause: { kind }, errors: { length: kinds.length } });
  expect(error.message).toMatch(new RegExp(`^It was ${kind}\\. fallback: all ${kinds.length} targets failed`));
});
