import { type Call, type ChatRequest, type Complete, type Completion, LlmError, type Reply } from "@llayer/core";
import { abortable, isRecord } from "@llayer/core/kit";
import {
  type Client,
  eventStream,
  type Fields,
  type Frame,
  frameText,
  frameWriter,
  stringifyExact,
  survey,
} from "@llayer/stream-normalizer/format";
import { failureOf } from "./failure.js";
import { openStream } from "./first-output.js";
import type { Routed } from "./formats.js";

/** One client's call, read and ready for the layers. */
interface Asking extends Routed {
  /** The body as the client sent it. */
  readonly body: Fields;
  readonly request: ChatRequest;
  readonly call: Call;
  readonly isStateless: boolean;
  /** Whether a provider was asked for a stream's usage on the client's behalf. */
  hasAskedUsage(): boolean;
  /** Whether an answer that is not in the client's format must be known whole, and `vet`ted, before any is sent. */
  needsVetting?(): boolean;
  vet?(result: Completion): void;
  /** Hears a failure after the response has begun. It may give the provider's own frame for it. */
  onLateError(error: unknown): Frame | undefined;
}

export interface Answer {
  readonly body: string | ReadableStream<Uint8Array>;
  /** Absent for a stream that is still arriving. */
  readonly result?: Completion;
  /** It was read in the client's own format. */
  readonly isNative: boolean;
}

/** Runs the layers, and writes their answer in the client's format. It rejects only while there has been no output. */
export async function answer(complete: Complete, asking: Asking): Promise<Answer> {
  const { format, route, body, request, call } = asking;
  let isReplay = false;
  const view = { isStateless: asking.isStateless, hasUnaskedUsage: () => isReplay || asking.hasAskedUsage() };
  const client = format.client(body, request, view);
  const isNative = (result: Completion): boolean => result.native?.format === format.name;

  function bodyOf(result: Completion): object {
    if (request.purpose === "count" || request.purpose === "embed") return resultOfSideCall(result, format.name);
    if (!isNative(result)) return client.translate(result);
    const written = format.writeReply(result);
    return client.showReply?.(written) ?? written;
  }

  call.signal?.throwIfAborted();
  if (request.purpose || !(route.isStreamed ?? body.stream === true)) {
    const result = await abortable(complete(request, call), call.signal);
    if (!isNative(result) && asking.needsVetting?.()) asking.vet?.(result);
    return {
      body: stringifyExact(route.isList ? [bodyOf(result)] : bodyOf(result)),
      result,
      isNative: isNative(result),
    };
  }

  const opened = await openStream(complete, request, call);
  const marks = opened.held.flatMap((event) =>
    event.type === "native" && event.native.format === format.name ? [event.native] : [],
  );
  if (marks.some(({ spelling }) => spelling)) {
    return {
      body: liveFrames(
        opened.reply((error) => error),
        asking,
        client,
        bodyOf,
      ),
      isNative: true,
    };
  }
  const result = marks.length > 0 || asking.needsVetting?.() ? await opened.whole() : undefined;
  if (result && isNative(result)) {
    isReplay = true;
    if (result.native?.unread)
      throw new LlmError("server", "The provider's reply is not in the format that was asked for.");
    return { body: replayed(format.stream.frames(asFields(bodyOf(result))), client), result, isNative: true };
  }
  if (result && asking.needsVetting?.()) asking.vet?.(result);
  isReplay = true;
  const reply = opened.reply((error) => {
    asking.onLateError(error);
    const { kind, message } = failureOf(error);
    return new LlmError(kind, message);
  });
  return { body: client.translateStream(reply, failureOf), result, isNative: false };
}

function resultOfSideCall({ native }: Completion, format: string): object {
  if (native?.format === format && native.settings) return native.settings;
  throw new LlmError(
    "invalid-output",
    "A layer gave an answer to a call that asked for a token count or for embeddings.",
  );
}

function asFields(body: object): Fields {
  return isRecord(body) ? body : {};
}

function replayed(
  { opening, content, ending }: Record<"opening" | "content" | "ending", Frame[]>,
  client: Client,
): ReadableStream<Uint8Array> {
  const isShown = ({ data }: Frame): boolean =>
    typeof data === "string" || !client.showFrame || client.showFrame(data) !== undefined;
  async function* texts(): AsyncGenerator<string> {
    for (const frame of [...opening, ...content, ...ending]) if (isShown(frame)) yield frameText(frame);
  }
  return eventStream(texts());
}

function liveFrames(
  reply: Reply<Completion>,
  { format, request, onLateError }: Asking,
  client: Client,
  bodyOf: (result: Completion) => object,
): ReadableStream<Uint8Array> {
  const events = reply[Symbol.asyncIterator]();
  const offered = new Set(request.tools?.map(({ name }) => name));
  // Hosted tools, such as a tool search, bring names that the request does not list.
  let hasHosted: boolean | undefined;
  const writer = frameWriter(format, client, (name) => {
    if (offered.has(name)) return true;
    hasHosted ??= survey(request).needs.length > 0;
    return hasHosted;
  });

  async function* texts(): AsyncGenerator<string> {
    try {
      for (let step = await events.next(); !step.done; step = await events.next()) {
        const text = writer.take(step.value);
        if (text !== "") yield text;
      }
      const result = await reply.completion;
      yield writer.finish(result, () => bodyOf(result));
    } catch (error) {
      await events.return?.();
      const frames = format.errorFrames(failureOf(error), onLateError(error));
      const left = writer.abandon();
      if (left !== "") yield left;
      for (const frame of frames) yield frameText(frame);
    }
  }
  return eventStream(texts(), () => events.return?.());
}
