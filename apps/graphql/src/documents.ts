export interface Document {
  readonly id: string;
  readonly title: string;
  readonly text: string;
}

export const documents: readonly Document[] = [
  {
    id: "retries",
    title: "Retries",
    text: `The retry layer makes up to three attempts by default, the first included. It retries rate limits, server
errors, network errors and timeouts, but never a bad request. It obeys a provider's wait hint of up to 60 seconds.`,
  },
  {
    id: "caching",
    title: "Caching",
    text: `The cache answers a repeated request without calling the provider, so a hit spends nothing. Identical calls
in flight share one reply. Tenants are kept apart, and a failure is never stored.`,
  },
  {
    id: "budgets",
    title: "Budgets",
    text: `A budget caps spending in US dollars for a period such as a day or a month. It reserves the worst case
before each attempt, and refuses a call that would pass the limit. A model with no known price is refused by default.`,
  },
  {
    id: "streaming",
    title: "Streaming",
    text: `One function serves streamed and unstreamed calls, so each layer is written once. Leaving a stream early
aborts the call. A broken stream starts over only if the caller has marked the call as restartable.`,
  },
  {
    id: "privacy",
    title: "Personal data",
    text: `The pii layer hides personal data, such as email addresses, before a request reaches the provider. It
restores the real values in the reply. It stands above the cache, so the cache holds only placeholders.`,
  },
].map((document) => ({ ...document, text: document.text.replaceAll("\n", " ") }));
