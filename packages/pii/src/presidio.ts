import { accepts, checkOptions, isRecord, onAbort } from "@llayer/core/kit";
import type { Detection, Detector } from "./options.js";

export interface PresidioOptions {
  /** The analyzer's address, without "/analyze". It is sent the raw text. */
  readonly url: string;
  /** Default: "en". */
  readonly language?: string;
  /** Presidio's names of what to find, such as "PERSON". Default: all that the server knows. */
  readonly entities?: readonly string[];
  /** The least score that counts, from 0 to 1. Default: 0.5. */
  readonly minScore?: number;
  /** For each text, in milliseconds. Default: 10000. */
  readonly timeoutMs?: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** Default: the global `fetch`. */
  readonly fetch?: typeof fetch;
}

const ourTypes = new Map([
  ["PERSON", "name"],
  ["EMAIL_ADDRESS", "email"],
  ["PHONE_NUMBER", "phone"],
  ["CREDIT_CARD", "card"],
  ["IBAN_CODE", "iban"],
  ["US_SSN", "ssn"],
  ["IP_ADDRESS", "ip"],
]);

/**
 * A detector that asks a Presidio analyzer.
 *
 * @example
 * pii({ detectors: [presidio({ url: "http://localhost:5002", entities: ["PERSON"] })] });
 */
export function presidio(options: PresidioOptions): Detector {
  checkOptions("presidio", options, {
    url: {
      expected: "an http or https URL",
      test: (value) => typeof value === "string" && /^https?:/.test(value) && URL.canParse(value),
      required: true,
    },
    language: accepts.text,
    entities: accepts.list(accepts.text, 1),
    minScore: accepts.number(0, 1),
    timeoutMs: accepts.duration(1),
    headers: accepts.object,
    fetch: accepts.function,
  });
  const { language = "en", entities, minScore = 0.5, timeoutMs = 10_000 } = options;
  const url = new URL(options.url);
  url.pathname = `${url.pathname.replace(/\/$/, "")}/analyze`;
  const headers = new Headers(options.headers);
  headers.set("content-type", "application/json");

  return async (text, { signal }) => {
    const controller = new AbortController();
    const stopListening = onAbort(signal, (reason) => controller.abort(reason));
    const timer = setTimeout(() => controller.abort(new Error(`presidio: no answer in ${timeoutMs} ms.`)), timeoutMs);
    try {
      const response = await (options.fetch ?? fetch)(url, {
        method: "POST",
        headers,
        body: JSON.stringify({ text, language, entities, score_threshold: minScore }),
        redirect: "error",
        signal: controller.signal,
      });
      // The body may quote the text, so no error repeats it.
      const body = await response.text();
      if (!response.ok) throw new Error(`presidio: the analyzer answered with status ${response.status}.`);
      return readResults(body, text);
    } finally {
      clearTimeout(timer);
      stopListening();
    }
  };
}

function readResults(body: string, text: string): Detection[] {
  const malformed = (): Error => new Error("presidio: the answer is not a list of entities within the text.");
  let results: unknown;
  try {
    results = JSON.parse(body);
  } catch {
    throw malformed();
  }
  if (!Array.isArray(results)) throw malformed();
  // Python counts code points.
  const offsets = [0];
  let units = 0;
  for (const character of text) {
    units += character.length;
    offsets.push(units);
  }
  return results.map((result: unknown) => {
    if (!isRecord(result) || typeof result.entity_type !== "string") throw malformed();
    const [start, end] = [result.start, result.end].map((at) => (typeof at === "number" ? offsets[at] : undefined));
    if (start === undefined || end === undefined) throw malformed();
    return { type: ourTypes.get(result.entity_type) ?? result.entity_type.toLowerCase(), start, end };
  });
}
