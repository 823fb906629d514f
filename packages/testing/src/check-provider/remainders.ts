import { type ChatRequest, classify, type Native } from "@llayer/core";
import { policyOf } from "@llayer/core/kit";
import type { Subject } from "./recording.js";
import { replay } from "./replay.js";
import { insist } from "./verdict.js";

const format = "a-format-that-no-adapter-speaks";
const marker = "remainder5e2b";
const check = "law 9";

/** Another format's hints and records are left out, and what is part of its question is never half asked. */
export async function checkRemainders(subject: Subject): Promise<void> {
  const { request } = subject;
  const ask = (changes: Partial<ChatRequest>): ReturnType<typeof replay> =>
    replay({ ...subject, request: { ...request, ...changes } }, { isStreamed: subject.modes[0] === true });

  const messages = request.messages.map((message) => ({ ...message, native: { format, fields: { record: marker } } }));
  const hinted = await ask({ messages, native: { format, settings: { hint: marker }, hints: ["hint"] } });
  insist(hinted.sent.length > 0, check, `a request with another format's hint was not sent: ${hinted.error}`);
  insist(!JSON.stringify(hinted.sent).includes(marker), check, "another format's remainder was sent to the provider");

  const questions: Record<string, Partial<ChatRequest>> = {
    "a hosted tool of another format": { native: { format, needs: ["tools[0].type"] } satisfies Native },
    "a file kept at another provider": { native: { format, stored: ["file_id"] } },
    "a token count": { purpose: "count" },
  };
  for (const [what, changes] of Object.entries(questions)) {
    const { sent, error } = await ask(changes);
    const advice = "Build the adapter on httpProvider, or throw the kit's unsupportedRequest";
    insist(sent.length === 0, check, `a request with ${what} was sent without it. ${advice}`);
    insist(policyOf(classify(error).kind).fallBack, check, `its error for ${what} would stop a fallback. ${advice}`);
  }
}
