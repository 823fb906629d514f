import { type AnyLayer, defineLayer, explain } from "@llayer/core";
import {
  accepts,
  canonicalJson,
  checkOptions,
  type HiddenValues,
  isChatRequest,
  isCompletion,
  isRecord,
  maskHidden,
  sha256,
  textOf,
  withHiddenValues,
} from "@llayer/core/kit";
import { type Observer, observeCall, observing } from "./observe.js";
import type { CallContent, CallRecord } from "./record.js";

/** The part of pino that `logging` uses. */
export interface Logger {
  info(fields: object, message: string): unknown;
  error(fields: object, message: string): unknown;
}

type Redact = (text: string) => string | Promise<string>;

export interface LoggingOptions {
  /** Where lines go. Default: pino, on standard output. */
  readonly logger?: Logger;
  /** The `metadata` keys to log. Default: `user`, `tenant`, `feature` and `requestId`. */
  readonly metadata?: readonly string[];
  /** Log the prompt and the reply. Needs `redact`. Default false. */
  readonly text?: boolean;
  /** Cleans each text before it is logged. If it fails, the line has no text. */
  readonly redact?: Redact;
}

export type Logging = AnyLayer & {
  /** Waits for lines that are held by `redact`, or by the loading of pino. */
  flush(): Promise<void>;
};

const maxTextLength = 16_384;
const maxRedactions = 1_000;

/**
 * Logs one line for each call.
 *
 * @example
 * const complete = logging()(openai());
 */
export function logging(options: LoggingOptions = {}): Logging {
  checkOptions("logging", options, {
    logger: {
      expected: "an object with info and error methods",
      test: (value) => isRecord(value) && typeof value.info === "function" && typeof value.error === "function",
    },
    metadata: accepts.list(accepts.text),
    text: accepts.boolean,
    redact: options?.text === true ? accepts.required(accepts.function) : accepts.function,
  });
  const keys = options.metadata ?? ["user", "tenant", "feature", "requestId"];
  const redact = options.text ? options.redact : undefined;
  const pending = new Set<Promise<unknown>>();
  let { logger } = options;
  let loading: Promise<Logger> | undefined;

  function log(fields: object, level: keyof Logger, message: string, texts?: Promise<object>): unknown {
    if (logger && !texts) return logger[level](fields, message);
    const line = (async (): Promise<void> => {
      if (!logger) {
        loading ??= import("pino").then(({ default: pino }) => pino());
        logger = await loading;
      }
      await logger[level]({ ...fields, ...(await texts) }, message);
    })().finally(() => pending.delete(line));
    pending.add(line);
    return line;
  }

  const observerWith = (hidden?: HiddenValues): Observer => ({
    onCall(record, content) {
      const fields = { ...fieldsOf(record, keys), promptHash: hashOf(content.request) };
      const level = record.outcome === "error" ? "error" : "info";
      if (redact && pending.size >= maxRedactions) return log({ ...fields, textOmitted: true }, level, "llm call");
      return log(
        fields,
        level,
        "llm call",
        redact && redactedTexts(content, (text) => redact(hidden ? maskHidden(hidden, text) : text)),
      );
    },
    onLateCost: (spend, { model, metadata }) =>
      log({ model, ...spend, metadata: pick(metadata, keys) }, "info", "llm late cost"),
  });
  // A reply may repeat what `pii` hid without the words by which `redact` would know it.
  const withTexts = defineLayer<AnyLayer>("logging", (next) => {
    const { provider } = explain(next);
    return (request, given) => {
      const { call, hidden } = withHiddenValues(given);
      return observeCall(next, request, call, observerWith(hidden), provider);
    };
  });
  const layer = redact ? withTexts : observing("logging", observerWith());
  return Object.assign(layer, { flush: async (): Promise<void> => void (await Promise.allSettled(pending)) });
}

function fieldsOf(
  { timeline: _timeline, droppedNotes: _dropped, ...record }: CallRecord,
  keys: readonly string[],
): object {
  return { ...record, metadata: pick(record.metadata, keys) };
}

function pick(metadata: CallRecord["metadata"], keys: readonly string[]): object {
  return Object.fromEntries(Object.entries(metadata).filter(([key]) => keys.includes(key)));
}

function hashOf(request: unknown): string | undefined {
  try {
    return sha256(canonicalJson(isChatRequest(request) ? request.messages : request)).slice(0, 16);
  } catch {
    return undefined; // not plain JSON
  }
}

async function redactedTexts({ request, result }: CallContent, redact: Redact): Promise<object> {
  // Cut after redacting: half of a secret would not be recognised.
  const clean = async (text: unknown): Promise<string | undefined> =>
    typeof text === "string" ? (await redact(text)).slice(0, maxTextLength) : undefined;
  try {
    const prompt = isChatRequest(request)
      ? request.messages.map(({ role, content }) => `${role}: ${textOf(content)}`).join("\n")
      : request;
    return { promptText: await clean(prompt), replyText: await clean(isCompletion(result) ? result.text : result) };
  } catch {
    return { textOmitted: true };
  }
}
