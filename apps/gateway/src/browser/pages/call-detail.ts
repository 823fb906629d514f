import type { CallSummary, TimelineEntry } from "../../db/types.js";
import { api } from "../api.js";
import { inform } from "../dialogs.js";
import { type Child, h } from "../dom.js";
import { count, duration, instant, nanoDollars, unknown } from "../format.js";
import { badge } from "../widgets.js";

export function outcomeBadge({ outcome, cached }: CallSummary): HTMLElement {
  if (outcome === "ok") return badge(cached ? "cached" : "ok", "good");
  return badge(outcome, outcome === "aborted" ? "" : "bad");
}

export async function showCall(id: string, nameOfKey: (id: string) => string): Promise<void> {
  const call = await api("GET /calls/:id", { id });
  const facts = {
    Model: call.model,
    Provider: call.provider,
    Feature: call.feature,
    Key: nameOfKey(call.keyId),
    Tenant: call.tenant,
    User: call.user,
    Cost: nanoDollars(call.costNanos),
    "Tokens in / out": `${count(call.inputTokens)} / ${count(call.outputTokens)}`,
    Attempts: count(call.attempts),
    ...(call.firstTokenMs !== undefined && { "First token": duration(call.firstTokenMs) }),
    ...(call.promptName && { Prompt: `${call.promptName} ${call.promptVersion ?? ""}` }),
  };
  const terms = Object.entries(facts).map(([name, value]) =>
    h("div", "", h("dt", "", name), h("dd", "", value || unknown)),
  );
  const steps = [step(0, "Received"), ...(call.timeline ?? []).map(noteStep), step(call.latencyMs, outcomeBadge(call))];
  const texts = Object.entries({ Prompt: call.text?.prompt, Reply: call.text?.reply }).flatMap(([title, text]) =>
    text ? [h("h3", "", title), h("pre", "", text)] : [],
  );
  inform(
    `Call on ${instant(call.at)}`,
    h("code", "muted", call.id),
    h("dl", "facts", ...terms),
    h("h3", "", "Timeline"),
    h("ol", "timeline", ...steps),
    ...texts,
  );
}

function step(atMs: number, ...children: Child[]): HTMLElement {
  return h("li", "", h("span", "number muted", duration(atMs)), h("div", "", ...children));
}

function noteStep({ atMs, layer, type, ...details }: TimelineEntry): HTMLElement {
  const text = Object.entries(details)
    .map(([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(" · ");
  return step(atMs, h("h3", "", `${layer} `, badge(type)), h("small", "", text));
}
