import type { Call, StreamEvent } from "@llayer/core";
import { isOutput, isRecord } from "@llayer/core/kit";
import { stringifyExact } from "../reply/exact-json.js";
import { asRecord } from "../reply/fields.js";
import type { Lossless } from "../reply/lossless.js";
import { type Private, scrubKeys } from "../reply/scrub.js";
import type { Frame, FrameReading } from "./frames.js";
import { originOf, type Refusal } from "./origin.js";
import { type Fields, withValue } from "./paths.js";
import { frameEvents } from "./read-frames.js";
import type { WireFormat } from "./wire-format.js";

const maxOpeningFrames = 64;

/** Reads one response in a client's own format. `isOwnHost`: the key that was sent is the client's too. */
export function losslessReading(
  format: WireFormat,
  { status, headers }: Response,
  call: Call | undefined,
  hidden: Private,
  isOwnHost = false,
): Lossless {
  const reader = format.stream.reader();
  let whole: Fields | undefined;
  let seen: { data: unknown; name?: string; isBody?: boolean } | undefined;
  let opening: Frame[] | undefined = [];
  let hasFrames = false;

  function eventsOf(readings: readonly FrameReading[], name?: string): StreamEvent[] {
    return readings.flatMap((reading) => {
      const isFirst = !hasFrames || undefined;
      hasFrames = true;
      return frameEvents(format.name, reading, { name, isFirst });
    });
  }

  /** An error goes to the client past the layers, so it may hold none of the model's output. */
  function refusalSeen(): Refusal | undefined {
    if (!isRecord(seen?.data)) return undefined;
    const { data, name, isBody } = seen;
    if (isBody)
      return format.readReply(data).parts.length > 0 ? undefined : { status, headers, body: stringifyExact(data) };
    const reading = reader.read(data).at(-1);
    if (reading?.isOutput || reading?.slots?.some(({ text }) => text !== "")) return undefined;
    const bare = reading?.replyPath ? asRecord(withValue(data, [...reading.replyPath, "output"], [])) : data;
    return { frame: { name, data: bare }, before: opening };
  }

  const report: Lossless["onErrorBody"] = (error, body) => {
    if (isOwnHost || scrubKeys(body, hidden.secrets) === body)
      originOf(call)?.onRefusal?.(error, { status, headers, body }, isOwnHost);
  };

  return {
    takesAnyObject: isOwnHost,
    see(data, name, isBody) {
      seen = { data, name, isBody };
    },
    chunk(data, name) {
      seen = undefined;
      if (!isRecord(data)) return [];
      const events = eventsOf(reader.read(data), name);
      if (events.some(isOutput) || opening?.length === maxOpeningFrames) opening = undefined;
      opening?.push({ name, data });
      return events;
    },
    sentinel: (sentinel) => [
      ...eventsOf(reader.end?.() ?? []),
      { type: "native", native: { format: format.name, spelling: { sentinel, stage: "ending" } } },
    ],
    body(data) {
      if (!Array.isArray(data)) whole = asRecord(data);
      else if (data.length === 1) whole = asRecord(data[0]);
      else for (const chunk of data) reader.read(asRecord(chunk));
    },
    end: () => (hasFrames ? eventsOf(reader.end?.() ?? []) : undefined),
    goesOn: () => reader.goesOn?.() ?? false,
    content: () => format.readReply(whole ?? reader.body()),
    onErrorBody: report,
    onFailure(error) {
      const refusal = isOwnHost ? refusalSeen() : undefined;
      if (refusal) originOf(call)?.onRefusal?.(error, refusal, true);
    },
  };
}
