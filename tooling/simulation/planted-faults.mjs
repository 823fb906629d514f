/**
 * A change to a layer's source that the simulation must notice. `file` is under packages/.
 * @typedef {{ name: string, file: string, find: string, put: string }} PlantedFault
 */

/** @type {readonly PlantedFault[]} */
export const plantedFaults = [
  {
    name: "`pii` forgets what earlier turns hid",
    file: "context/src/conversation/conversation.ts",
    find: "opened.seen.hidden ?? []",
    put: "[]",
  },
  {
    name: "`cache` shares answers between tenants",
    file: "cache/src/keys.ts",
    find: "tenantTag === undefined ?",
    put: "true ?",
  },
  {
    name: "`cache` gives one error to all who shared a call",
    file: "cache/src/flight.ts",
    find: "copyOfError(landing.error)",
    put: "landing.error",
  },
  {
    name: "`cache` keeps an empty reply",
    file: "cache/src/storable.ts",
    find: "export function isBlank(result: unknown): boolean {",
    put: "export function isBlank(result: unknown): boolean { return false;",
  },
  {
    name: "`budget` does not charge for unseen work",
    file: "cost/src/budget/budget.ts",
    find: "used += unseen;",
    put: "",
  },
  {
    name: "`rateLimit` counts no tokens",
    file: "rate-limit/src/rate-limit.ts",
    find: "{ ...charge, amount }",
    put: "{ ...charge, amount: 0 }",
  },
  {
    name: "`concurrency` never frees a slot",
    file: "rate-limit/src/concurrency/local-gate.ts",
    find: "line.running--;",
    put: "",
  },
  {
    name: "Guards do not look again after a rewrite",
    file: "guardrails/src/layer/output-stages.ts",
    find: "lastIndexOf(true)",
    put: "indexOf(true) * 0",
  },
  {
    name: "A scanner holds nothing back",
    file: "core/src/kit/scan/scanner.ts",
    find: "rule.undecided(buffer, from)",
    put: "buffer.length",
  },
  {
    name: "`retry` starts over after output has left",
    file: "retry/src/retry.ts",
    find: "!attempts.canRepeat()",
    put: "false",
  },
  {
    name: "`fallback` gives up on a spent quota",
    file: "core/src/errors/kinds.ts",
    find: "quota: { retry: false, fallBack: true",
    put: "quota: { retry: false, fallBack: false",
  },
  { name: "`hedge` leaves its loser running", file: "router/src/hedge-race.ts", find: "loser.abort(", put: "void (" },
  { name: "`timeout` leaves its timer set", file: "timeout/src/timeout.ts", find: "clearTimeout(timer);", put: "" },
  {
    name: "`conversation` overwrites a turn that ended meanwhile",
    file: "context/src/conversation/records.ts",
    find: "if (won) return changed;",
    put: "return changed;",
  },
  {
    name: "`structured` drops the tool results when it asks again",
    file: "structured/src/structured.ts",
    find: "...stepsOf(reply).map(",
    put: "...[].map(",
  },
];
