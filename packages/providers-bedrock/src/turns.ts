import type { EncodeContext } from "@llayer/stream-normalizer";
import type { BedrockModel, BlockKind } from "./models.js";
import type { Block, ConverseBody } from "./wire.js";

type WireTurn = ConverseBody["messages"][number];

const kinds: readonly BlockKind[] = ["text", "image", "document"];

/** Arranges one turn's blocks as the model takes them, which may need several turns. */
export function arrangeTurn({ role, content }: WireTurn, model: BedrockModel, context: EncodeContext): WireTurn[] {
  const blocks = withPlainResults(content, model, context);
  const firstOther = blocks.findIndex((block) => !("toolResult" in block || "cachePoint" in block));
  const isClash = firstOther > 0 && blocks.some((block) => isRefused(block, model.besideResults));
  const finished = (own: Block[]): WireTurn => ({
    role,
    content: withCachePointsMoved(withTextForDocuments(own, context), model, context),
  });
  if (!isClash) return [finished(blocks)];
  // Bedrock joins neighbouring turns of one role.
  context.adjust("messages", "tool results need a turn of their own, so a short assistant turn follows them");
  const bridge: WireTurn = { role: "assistant", content: [{ text: "OK" }] };
  return [finished(blocks.slice(0, firstOther)), bridge, finished(blocks.slice(firstOther))];
}

function isRefused(block: Block, allowed = kinds): boolean {
  return kinds.some((kind) => kind in block && !allowed.includes(kind));
}

/** Media that a result cannot hold go to the end of the turn. */
function withPlainResults(blocks: readonly Block[], { insideResults }: BedrockModel, context: EncodeContext): Block[] {
  const moved: Block[] = [];
  const kept = blocks.map((block): Block => {
    if (!("toolResult" in block)) return block;
    const { toolUseId, content } = block.toolResult;
    const refused = content.filter((inner) => isRefused(inner, insideResults));
    if (refused.length === 0) return block;
    moved.push({ text: `From tool call ${toolUseId}:` }, ...refused);
    const rest = content.filter((inner) => !refused.includes(inner));
    return { toolResult: { ...block.toolResult, content: [...rest, { text: "See the attachment that follows." }] } };
  });
  if (moved.length > 0) context.adjust("messages", "the model takes no such media in a tool result, so they follow it");
  return [...kept, ...moved];
}

function withTextForDocuments(blocks: Block[], context: EncodeContext): Block[] {
  if (!blocks.some((block) => "document" in block) || blocks.some((block) => "text" in block)) return blocks;
  context.adjust("messages", "a document must come with text, so a short line is added");
  return [...blocks, { text: "See the document." }];
}

/** A point that would be refused goes after the next block that takes one, or else after the last one before it. */
function withCachePointsMoved(blocks: readonly Block[], model: BedrockModel, context: EncodeContext): Block[] {
  function takesPoint(block: Block | undefined): boolean {
    if (block === undefined || "reasoningContent" in block) return false;
    if ("document" in block) return block.document.format === "pdf";
    return !(model.cachesNoTools && ("toolResult" in block || "toolUse" in block));
  }
  const placed: Block[] = [];
  let waiting: Block | undefined;
  let isMoved = false;
  for (const block of blocks) {
    if ("cachePoint" in block) {
      isMoved ||= !takesPoint(placed.at(-1));
      waiting ??= block;
    } else placed.push(block);
    if (!waiting || !takesPoint(placed.at(-1))) continue;
    if (!("cachePoint" in (placed.at(-1) ?? {}))) placed.push(waiting);
    waiting = undefined;
  }
  const before = waiting && placed.findLast(takesPoint);
  if (waiting && before && !("cachePoint" in before)) placed.splice(placed.lastIndexOf(before) + 1, 0, waiting);
  if (waiting && !before) context.omit("cache", "no block of its turn can be followed by a cache point");
  else if (isMoved) context.adjust("cache", "a cache point cannot follow that block, so it follows a neighbour");
  return placed;
}
