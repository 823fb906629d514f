import { isRecord } from "@llayer/core/kit";
import { asList, asString, type ReplyWriter } from "@llayer/stream-normalizer";

type Fields = Readonly<Record<string, unknown>>;

/**
 * Gathers a reply's reasoning into one part. What must go back is attached at the end, because a stream may send it
 * before or after the answer, and the order of parts must not depend on that.
 */
export function reasoningReader(reply: ReplyWriter): { read(delta: Fields, isWhole: boolean): void; flush(): void } {
  const details: Record<string, unknown>[] = [];
  const echo: Record<string, unknown> = {};
  let hasPlainText = false;
  let hasCalls = false;

  function addDetail(detail: Fields, isWhole: boolean): void {
    const last = details.at(-1);
    const field = detail.type === "reasoning.summary" ? "summary" : "text";
    const continues = !isWhole && detail.type !== "reasoning.encrypted" && !(last?.signature && detail[field]);
    if (!last || !continues || last.type !== detail.type || last.index !== detail.index) {
      details.push({ ...detail });
      return;
    }
    for (const [name, value] of Object.entries(detail)) {
      if (name === field) last[name] = (asString(last[name]) ?? "") + (asString(value) ?? "");
      else if (value && name !== "__proto__") last[name] = value;
    }
  }

  return {
    read(delta, isWhole) {
      const content = asString(delta.reasoning_content);
      if (content) echo.echo = "reasoning_content";
      hasPlainText ||= Boolean(asString(delta.reasoning));
      hasCalls ||= asList(delta.tool_calls).length > 0;
      if (delta.extra_content) echo.extra_content = delta.extra_content;
      // Hosts repeat the same words in several of these fields.
      const text = content || asString(delta.reasoning);
      if (text) reply.reasoning(text, 0);
      for (const detail of asList(delta.reasoning_details)) {
        if (!isRecord(detail)) continue;
        if (!text) reply.reasoning(asString(detail.text) ?? asString(detail.summary) ?? "", 0);
        addDetail(detail, isWhole);
      }
    },
    flush() {
      if (details.length > 0) echo.reasoning_details = details;
      // Chat templates read earlier reasoning only within a tool loop.
      else if (hasPlainText && hasCalls) echo.echo ??= "reasoning";
      if (Object.keys(echo).length > 0) reply.opaque("reasoning", 0, echo);
    },
  };
}
