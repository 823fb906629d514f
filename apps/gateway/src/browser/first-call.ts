import { h } from "./dom.js";

export function exampleCall(): HTMLElement {
  const lines = [
    `curl ${location.origin}/v1/chat/completions`,
    '-H "Authorization: Bearer $LLAYER_KEY"',
    '-H "Content-Type: application/json"',
    `-d '{"model": "MODEL", "messages": [{"role": "user", "content": "Hello"}]}'`,
  ];
  return h("pre", "", lines.join(" \\\n  "));
}

export function noCalls(): HTMLElement {
  return h(
    "section",
    "card stack welcome",
    h("h2", "", "No calls in this range"),
    h("p", "muted", "Pick a longer range, or make a first call. Its cost, latency and timeline will show here."),
    h("p", "", "1. ", h("a", { href: "#keys" }, "Create a key"), ", and put its secret in LLAYER_KEY."),
    h("p", "", "2. Call any model that /v1/models lists:"),
    exampleCall(),
    h("p", "muted", `From an OpenAI SDK, set the base URL to ${location.origin}/v1 and use the same key.`),
  );
}
