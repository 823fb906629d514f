import { fingerprint } from "../fingerprint.js";
import type { EncodeContext } from "../http/provider.js";
import type { Decoder, PartKey } from "../reply/decoder.js";
import { asRecord } from "../reply/fields.js";
import type { Item } from "./items.js";
import type { ClaudeModel } from "./model.js";

// A thinking block is refused if its text has changed, and on the newest models if anything before it has. Each block
// of a reply is therefore sealed with fingerprints of both, and is sent back only while they hold.

const sealVersion = 1;
const digestLength = 12;

export interface Target {
  readonly model: string;
  readonly claude: ClaudeModel | undefined;
  /** What precedes the messages: tools and system text. */
  readonly preamble: unknown;
}

/** Leaves out the thinking blocks that the target would refuse. */
export function withValidThinking(items: Item[], target: Target, context: EncodeContext): Item[] {
  if (!items.some(({ part }) => part.type === "reasoning")) return items;
  // A model that we cannot name may be the newest Claude, behind an inference profile.
  const binds = target.claude?.bindsThinking ?? true;
  let prefix = binds ? digest(target.preamble) : "";
  // A resumed turn is several replies, so a block's reply may have begun anywhere in its turn.
  const starts = new Set([prefix]);
  let isTurnBroken = false;

  const kept = items.filter((item) => {
    const { role, part } = item;
    if (part.type === "reasoning") {
      isTurnBroken ||= !sealHolds(asRecord(part.opaque?.data.seal), part.text, target, binds ? starts : undefined);
      if (isTurnBroken) return false;
    }
    if (binds) prefix = extend(prefix, item);
    if (role !== "assistant") {
      starts.clear();
      isTurnBroken = false;
    }
    starts.add(prefix);
    return true;
  });
  const dropped = items.length - kept.length;
  if (dropped > 0) {
    context.omit("messages.reasoning", `${dropped} thinking block(s) belong to another history, text or model`);
  }
  return kept;
}

function sealHolds(
  seal: Readonly<Record<string, unknown>>,
  text: string,
  target: Target,
  starts: ReadonlySet<string> | undefined,
): boolean {
  if (seal.version === undefined) return target.claude !== undefined; // read by `normalize`, which sees no request
  if (seal.version !== sealVersion || seal.author !== authorOf(target) || seal.text !== digest(text)) return false;
  return starts?.has(String(seal.prefix)) ?? true;
}

/** A decoder that seals the signed thinking in the reply to `items`. A reply with none costs no hashing. */
export function sealing(decoder: Decoder, items: readonly Item[], target: Target): Decoder {
  return {
    ...decoder,
    read(reply) {
      const texts = new Map<PartKey | undefined, string>();
      const signed = new Set<PartKey | undefined>();
      const reader = decoder.read({
        ...reply,
        reasoning(delta, key) {
          texts.set(key, (texts.get(key) ?? "") + delta);
          reply.reasoning(delta, key);
        },
        opaque(type, key, data) {
          if (type === "reasoning") signed.add(key);
          reply.opaque(type, key, data);
        },
      });
      return {
        ...reader,
        flush() {
          reader.flush?.();
          if (signed.size === 0) return;
          const prefix = items.reduce(extend, digest(target.preamble));
          for (const key of signed) {
            const seal = { version: sealVersion, author: authorOf(target), prefix, text: digest(texts.get(key) ?? "") };
            reply.opaque("reasoning", key, { seal });
          }
        },
      };
    },
  };
}

function authorOf({ claude, model }: Target): string {
  return claude ? "claude" : model;
}

function extend(prefix: string, { role, part }: Item): string {
  return digest([prefix, role, contentOf(part)]);
}

/** What the model reads of a block. Cache marks move from call to call, and are no part of it. */
function contentOf(part: Item["part"]): unknown {
  switch (part.type) {
    case "text":
      return part.opaque?.data.block ?? part.native?.block ?? part.text;
    case "reasoning":
      return [part.type, part.opaque?.data.signature, part.opaque?.data.redacted];
    case "tool-call":
      return [part.id, part.name, JSON.parse(part.arguments)];
    case "tool-result":
      return [part.id, part.isError, part.parts.map(contentOf)];
    default:
      return [part.type, part.mediaType, part.stored?.id ?? part.url];
  }
}

function digest(value: unknown): string {
  return fingerprint(JSON.stringify(value), digestLength);
}
