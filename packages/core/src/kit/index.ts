export { type Failure, readFailure, requestIdOf } from "../errors/failure.js";
export { type ErrorPolicy, policyOf } from "../errors/kinds.js";
export { isMalformedReply } from "../errors/malformed-reply.js";
export { defineProvider, defineRouter } from "../explain.js";
export { abortable, abortController, onAbort, sleep } from "./abort.js";
export { aside, isAside } from "./aside.js";
export { askStore } from "./ask-store.js";
export { type Attempts, trackAttempts } from "./attempts.js";
export { hostBeneath, liesBeneath } from "./beneath.js";
export { type CallMeter, meterCall, metered } from "./call-meter.js";
export { canonicalJson } from "./canonical-json.js";
export { isChatRequest, isCompletion, partsOf, stepsOf, textOf } from "./content.js";
export { counterKey, nameOfBy, namesOfLimits } from "./counter-key.js";
export { decodeText } from "./decode-text.js";
export { readEnv } from "./env.js";
export { emitEvents, eventsOf, isOutput } from "./events.js";
export { collectEvictors } from "./evictors.js";
export { extend } from "./extend.js";
export { admitExtraRequest, admittingExtraRequests } from "./extra-request.js";
export { tallyAttempt } from "./failed-attempt.js";
export { beginTurn, storingAccepted } from "./held-turn.js";
export {
  type HiddenValues,
  hiddenValuesOf,
  maskHidden,
  sharingHiddenValues,
  withHiddenValues,
  withHiddenValuesOf,
} from "./hidden-values.js";
export { withInstruction } from "./instruct.js";
export { isRecord, roundsAnInteger } from "./json.js";
export { type JudgedAttempts, judgeAttempts } from "./judged.js";
export { announceLastResort, holdLastResort, isDegraded, onLastResort, type Release } from "./last-resort.js";
export { keepRenewed, leaseId } from "./lease.js";
export { sourceOf, withSource } from "./message-source.js";
export { notify } from "./notify.js";
export { accepts, checkOptions, type Rule } from "./options.js";
export { otherModelsOf } from "./other-models.js";
export { readPriority } from "./priority.js";
export { hidePartial, hidesOutput } from "./scan/hide-partial.js";
export { rewriteJsonText } from "./scan/json-text.js";
export { scanReply } from "./scan/scan-reply.js";
export type { ReplyScan, ScanPass } from "./scan/scan-result.js";
export { type ScanRule, type Span, scanText } from "./scan/scanner.js";
export { findKeys, findPrivateKeys, openPrivateKey } from "./scan/secrets.js";
export { modelOf, scopeOf } from "./scope.js";
export { sha256 } from "./sha256.js";
export { type Estimate, estimateDifference, estimateMean, type IntervalOptions } from "./statistics/interval.js";
export { requireName, storeWith } from "./stores.js";
export { canBorrowSlot, isSummaryCall, summaryCall, withSlot } from "./summary-call.js";
export { inlineTextOf, textDataUrl } from "./texts/inline-text.js";
export { remainderTokens } from "./texts/remainder.js";
export { otherTextsOf, refuseUnread, rewriteMessage, rewriteRequest, type TextPlace } from "./texts/walk.js";
export { spentOn, type Totals, totalsOf } from "./totals.js";
export { lostRace } from "./unseen-output.js";
export { isUnsupportedRequest, unsupportedRequest } from "./unsupported.js";
export { meterUsage, type UsageMeter } from "./usage-meter.js";
export { cosine } from "./vectors.js";
export { type WaitingLines, waitingLines } from "./waiting-lines.js";
export { type Watch, watchCall } from "./watch.js";
