import type { MediaPart, Native, Part, StreamEvent } from "@llayer/core";
import { fingerprint } from "../fingerprint.js";
import type { PartKey, ReplyWriter } from "./decoder.js";
import { ReplyFault } from "./fault.js";
import { limits, tooLarge } from "./limits.js";
import { mendArguments } from "./mend-arguments.js";

type Kind = "text" | "reasoning" | "tool-call";

interface DraftPart {
  readonly kind: Kind | "media";
  readonly key?: PartKey;
  /** Text, or a call's arguments. */
  text: string;
  id: string;
  name: string;
  /** How much of a call's arguments has been shown; -1 before its first event. */
  shown: number;
  /** The last fragment, while each has begun with the one before: some hosts send all the arguments so far. */
  snapshot: string | undefined;
  opaque?: Record<string, unknown>;
  native?: Native;
  media?: MediaPart;
}

/** The parts of a reply while they arrive. */
interface Draft extends Pick<ReplyWriter, "text" | "reasoning" | "toolCall" | "media" | "opaque" | "remainder"> {
  /**
   * The parts so far, without the tool calls that cannot be run, which are counted. In a reply that was cut off, a last
   * call with no arguments is one of those: they may have been about to come.
   */
  read(wasCutOff: boolean): { parts: Part[]; brokenCalls: number };
}

export function draftParts(
  issuer: string,
  replyId: () => string,
  onContent: () => void,
  emit?: (event: StreamEvent) => void,
): Draft {
  const parts: DraftPart[] = [];
  const keyed = new Map<string, DraftPart>();
  const callIds = new Set<string>();
  let last: DraftPart | undefined;
  let size = 0;

  function add(kind: DraftPart["kind"], key?: PartKey): DraftPart {
    last = { kind, key, text: "", id: "", name: "", shown: -1, snapshot: "" };
    if (parts.push(last) > limits.parts) {
      throw new ReplyFault("invalid-output", "too-large", `the reply has over ${limits.parts} parts`);
    }
    return last;
  }

  function partFor(kind: Kind, key: PartKey | undefined): DraftPart {
    if (last?.kind === kind && last.key === key && (key !== undefined || !last.opaque)) return last;
    if (key === undefined) return add(kind);
    const name = `${kind}:${key}`;
    const part = keyed.get(name) ?? add(kind, key);
    keyed.set(name, part);
    return part;
  }

  function grow(characters: number): void {
    if (characters > 0) onContent();
    size += characters;
    if (size > limits.replyCharacters) throw tooLarge("the reply", limits.replyCharacters);
  }

  function write(type: "text" | "reasoning", text: string, key: PartKey | undefined): void {
    if (text === "") return;
    grow(text.length);
    partFor(type, key).text += text;
    emit?.({ type, text });
  }

  /** A made-up id is the same whether or not the reply was streamed. */
  function claimId(given: string | undefined, name: string): string {
    const id = given && !callIds.has(given) ? given : `call_${fingerprint(`${replyId()} ${callIds.size} ${name}`, 24)}`;
    callIds.add(id);
    return id;
  }

  function finished({ kind, text, id, name, snapshot, opaque, native, media }: DraftPart): Part | undefined {
    if (kind === "media") return media;
    const marks = { ...(opaque && { opaque: { issuer, data: opaque } }), ...(native && { native }) };
    if (kind !== "tool-call") return { type: kind, text, ...marks };
    const json = mendArguments(text) ?? (snapshot ? mendArguments(snapshot) : undefined);
    return name !== "" && json ? { type: kind, id, name, arguments: json, ...marks } : undefined;
  }

  return {
    text: (delta, key) => write("text", delta, key),
    reasoning: (delta, key) => write("reasoning", delta, key),
    toolCall(key, { id, name, arguments: fragment = "" }) {
      const call = partFor("tool-call", key);
      grow(fragment.length + (call.name ? 0 : (name?.length ?? 0)) + (call.id ? 0 : (id?.length ?? 0)));
      call.text += fragment;
      if (fragment && call.snapshot !== undefined)
        call.snapshot = fragment.startsWith(call.snapshot) ? fragment : undefined;
      call.name ||= name ?? "";
      if (call.id === "" && (id || call.name)) call.id = claimId(id, call.name);
      if (!emit || call.name === "" || call.shown === call.text.length) return;
      emit({ type: "tool-call-delta", id: call.id, name: call.name, arguments: call.shown < 0 ? call.text : fragment });
      call.shown = call.text.length;
    },
    media(part) {
      grow(part.url.length);
      add("media").media = part;
    },
    opaque(kind, key, data) {
      const part = partFor(kind, key);
      part.opaque = { ...part.opaque, ...data };
    },
    remainder(kind, key, format, fields) {
      const part = keyed.get(`${kind}:${key}`);
      if (part) part.native = { format, fields: { ...part.native?.fields, ...fields }, spelling: { issuer } };
    },
    read(wasCutOff) {
      const endsInBareCall = wasCutOff && last?.kind === "tool-call" && last.text.trim() === "";
      const whole = (endsInBareCall ? parts.slice(0, -1) : parts).map(finished).filter((part) => part !== undefined);
      return { parts: whole, brokenCalls: parts.length - whole.length };
    },
  };
}
