import { checkConduct } from "./reading.js";
import type { Subject } from "./recording.js";
import { replay, type SentRequest } from "./replay.js";
import { insist } from "./verdict.js";

const marker = "metadata7c1f";
/** A shorter key could turn up in an error by chance. */
const minKeyLength = 8;

export async function checkPrivacy(subject: Subject): Promise<void> {
  for (const isStreamed of subject.modes) {
    const call = { metadata: { user: `${marker}user`, tenant: `${marker}tenant` } };
    const run = await replay(subject, { isStreamed, call });
    const [sent] = run.sent;
    if (!sent) continue;
    insist(!JSON.stringify(sent).includes(marker), "metadata", "call.metadata was sent to the provider");

    const keys = keysOf(sent);
    const isInUrl = /[?&](api[-_]?key|key|access_token)=/i.test(sent.url) || keys.some((key) => sent.url.includes(key));
    insist(!isInUrl, "key in URL", "the key is in the URL, which proxies and logs keep");

    const echo = new TextEncoder().encode(JSON.stringify({ error: { message: `Bad key: ${keys.join(" ")}` } }));
    const recording = { status: 401, headers: { "content-type": "application/json" }, expected: {} };
    const refused = await replay({ ...subject, recording, bytes: echo }, { isStreamed });
    const unreached = await replay(subject, { isStreamed, ending: "no-connection" });
    for (const failed of [run, refused, unreached]) {
      insist(!mentions(failed.error, keys, new Set()), "key in error", "an error holds the key");
      checkConduct(subject, failed);
    }
  }
}

function keysOf({ headers }: SentRequest): string[] {
  return headers
    .filter(([name]) => /^authorization$|api-?key$|-token$/.test(name))
    .map(([, value]) => value.replace(/^(Bearer|Basic) /i, ""))
    .filter((key) => key.length >= minKeyLength);
}

/** Looks wherever a logger might: the message, the stack, the cause and every other field. */
function mentions(value: unknown, keys: readonly string[], seen: Set<unknown>): boolean {
  if (typeof value === "string") return keys.some((key) => value.includes(key));
  if (typeof value !== "object" || value === null || seen.has(value)) return false;
  seen.add(value);
  return Object.getOwnPropertyNames(value).some((name) => mentions(Reflect.get(value, name), keys, seen));
}
