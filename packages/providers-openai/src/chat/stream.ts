import { isRecord } from "@llayer/core/kit";
import { asList, asNumber, asRecord, asString } from "@llayer/stream-normalizer";
import {
  type Fields,
  type FilledSlot,
  type FrameReader,
  type FrameReading,
  only,
  type Path,
  type StreamRules,
  valueAt,
  without,
  withValue,
} from "@llayer/stream-normalizer/format";
import { addUp } from "./stream-sum.js";
import { type StreamedChoice, streamedChoice } from "./streamed-choice.js";

interface OpenChoice {
  readonly index: number;
  readonly parts: StreamedChoice;
  fields: Fields;
  isClosed: boolean;
  /** The texts that have no common event, each as a delta with nothing else in it. */
  readonly sides: Map<string, { delta: unknown; path: Path }>;
}

const headKeys = ["id", "object", "created", "model"];

export const stream: StreamRules = { reader, frames, addressKeys: new Set([...headKeys, "index", "type", "format"]) };

function reader(): FrameReader {
  const choices = new Map<number, OpenChoice>();
  let top: Fields = {};
  let hasEnded = false;

  function choiceAt(index: number): OpenChoice {
    const choice = choices.get(index) ?? {
      index,
      parts: streamedChoice(),
      fields: {},
      isClosed: false,
      sides: new Map(),
    };
    choices.set(index, choice);
    return choice;
  }

  /** Only the first choice has common events. */
  function placed(choice: OpenChoice, slot: FilledSlot, delta: Fields, before: Path): FilledSlot[] {
    const from = (path: Path | undefined): Path | undefined => path && [...before, ...path];
    const paths = slot.paths.map((path) => [...before, ...path]);
    if (choice.index === 0 && slot.kind !== "side") {
      return [{ ...slot, paths, namePath: from(slot.namePath), ownerPath: from(slot.ownerPath) }];
    }
    const [path] = slot.paths;
    if (!path || slot.as === "object") return [];
    const key = `${choice.index} ${slot.kind} ${slot.key}`;
    const text = String(valueAt(delta, path));
    const channel =
      slot.kind === "call" ? (slot.as ? "data" : "json") : slot.kind === "side" ? slot.channel : slot.kind;
    const address =
      slot.kind === "call" ? only(asRecord(asList(delta.tool_calls)[Number(path[1])]), ["index"]) : undefined;
    const tail = address
      ? ["tool_calls", 0, ...path.slice(2)]
      : path.length > 2
        ? [slot.kind === "text" ? "content" : "reasoning"]
        : path;
    choice.sides.set(key, { delta: withValue(address && { tool_calls: [address] }, tail, ""), path: tail });
    return [{ kind: "side", key, paths, text, channel }];
  }

  function ownFrame({ index }: OpenChoice, delta: unknown, slot: FilledSlot): FrameReading {
    const paths = slot.paths.map((path) => ["choices", 0, "delta", ...path]);
    return {
      data: { ...only(top, headKeys), choices: [{ index, delta }] },
      slots: [{ ...slot, paths }],
      isSpare: true,
    };
  }

  /** `ending` holds the keys of the texts that end in the frame at hand, and need no frame of ours. */
  function close(choice: OpenChoice, ending: readonly string[] = []): FrameReading[] {
    const inputs = choice.index === 0 && !choice.isClosed ? choice.parts.close() : [];
    const sides = [...choice.sides].filter(([key]) => !ending.includes(key));
    choice.sides.clear();
    choice.isClosed = true;
    return [
      ...inputs.map(({ delta, slot }) => ownFrame(choice, delta, slot)),
      ...sides.map(([key, { delta, path }]) =>
        ownFrame(choice, delta, { kind: "side", key, paths: [path], text: "", isLast: true }),
      ),
    ];
  }

  return {
    read(data) {
      const before: FrameReading[] = [];
      const after: FrameReading[] = [];
      const slots: FilledSlot[] = [];
      const repeats: { key: string; path: Path }[] = [];
      let isOutput = false;
      top = latest(top, data);
      for (const [at, given] of asList(data.choices).entries()) {
        if (!isRecord(given)) continue;
        const choice = choiceAt(asNumber(given.index) ?? 0);
        const key = isRecord(given.delta) ? "delta" : "message";
        const delta = asRecord(given[key]);
        const own = choice.parts.take(delta).flatMap((slot) => placed(choice, slot, delta, ["choices", at, key]));
        // Some hosts say the message so far beside each delta.
        const soFar = key === "delta" && choice.index === 0 && asString(asRecord(given.message).content);
        if (soFar && soFar === choice.parts.message().content)
          repeats.push({ key: "text", path: ["choices", at, "message", "content"] });
        choice.fields = addUp(choice.fields, without(given, ["delta", "message"]), false);
        isOutput ||=
          Boolean(delta.audio) || [delta.executed_tools, delta.images].some((list) => asList(list).length > 0);
        const isLast = Boolean(given.finish_reason);
        for (const slot of own) slots.push(isLast && slot.kind === "side" ? { ...slot, isLast } : slot);
        if (isLast)
          (own.some(({ as }) => as === "input") ? after : before).push(
            ...close(
              choice,
              own.map((slot) => slot.key),
            ),
          );
      }
      const isFinished = asList(data.choices).some((choice) => asRecord(choice).finish_reason);
      hasEnded =
        (isFinished || (hasEnded && slots.length === 0)) && [...choices.values()].every(({ isClosed }) => isClosed);
      const stage = hasEnded ? "ending" : isFinished ? "closing" : undefined;
      return [...before, { data, slots, isOutput, stage, ...(repeats.length > 0 && { repeats }) }, ...after];
    },
    end: () => [...choices.values()].flatMap((choice) => close(choice)),
    goesOn: () => choices.size > 1 || (choices.size === 1 && !choices.has(0)),
    body() {
      const ordered = [
        choiceAt(0),
        ...[...choices.values()].filter(({ index }) => index !== 0).sort((a, b) => a.index - b.index),
      ];
      const whole = ordered.map(({ index, fields, parts }) => ({
        index,
        finish_reason: "stop",
        ...fields,
        message: parts.message(),
      }));
      return { ...without(top, ["obfuscation"]), object: "chat.completion", choices: whole };
    },
  };
}

/** Each chunk says the top of the reply again, and a blank there says nothing new. */
function latest(top: Fields, chunk: Fields): Fields {
  const news = Object.entries(chunk).filter(([name, value]) => value && value !== top[name] && name !== "choices");
  return news.length === 0 ? top : { ...top, ...Object.fromEntries(news) };
}

function frames(body: Fields): ReturnType<StreamRules["frames"]> {
  const head = { ...without(body, ["choices", "usage"]), object: "chat.completion.chunk" };
  const choices = asList(body.choices).map(asRecord);
  const content = choices.map(({ message, ...choice }) => {
    const calls = asList(asRecord(message).tool_calls).map((call, index) => ({ ...asRecord(call), index }));
    const delta = { ...asRecord(message), ...(calls.length > 0 && { tool_calls: calls }) };
    return { data: { ...head, choices: [{ ...choice, delta, finish_reason: null }] } };
  });
  const finishes = choices.map(({ index, finish_reason }) => ({
    data: { ...head, choices: [{ index, delta: {}, finish_reason }] },
  }));
  const usage = body.usage ? [{ data: { ...head, choices: [], usage: body.usage } }] : [];
  return { opening: [], content, ending: [...finishes, ...usage, { data: "[DONE]" }] };
}
