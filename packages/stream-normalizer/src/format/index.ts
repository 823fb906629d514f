export { parseExact, parseIfJson, stringifyExact } from "../reply/exact-json.js";
export { askHost } from "./ask-host.js";
export {
  callIds,
  contentOf,
  freeFormArguments,
  freeFormInput,
  freeFormNames,
  freeFormParameters,
  inlineOf,
  interleave,
  isMediaType,
  isMediaUrl,
  isPlainText,
  noParameters,
  readTools,
  storedNames,
  typeName,
} from "./content.js";
export { emptySeal, isSeal, readSeal, sealOf } from "./foreign/seal.js";
export { newId, noUsage, proseOf, type SegmentWriter, streamSegments } from "./foreign/segments.js";
export { eventStream } from "./foreign/server-sent-events.js";
export { unseal } from "./foreign/unseal.js";
export {
  type FilledSlot,
  type Frame,
  type FrameReader,
  type FrameReading,
  frameText,
  type StreamRules,
  streamKeys,
  typedFrame,
  withStreamFlag,
} from "./frames.js";
export { beneathLayers, type Origin, type Refusal } from "./origin.js";
export {
  type Fields,
  given,
  isEmpty,
  isSameJson,
  merge,
  only,
  type Path,
  valueAt,
  without,
  withValue,
} from "./paths.js";
export { type Failure, isRefusal, refuse, refuseRequest, requireTypes } from "./refusal.js";
export { carried, type Marks, marksOf, splitReply, writeEnvelope } from "./remainder.js";
export { isCount, numberSetting, type RequestTable, readSettings, stopSetting, writeSettings } from "./settings.js";
export { readEmbedding, writeEmbedding } from "./side-calls.js";
export { isSpelling, survey } from "./survey.js";
export type { Client, OperatorBody, ReplyContent, Route, WireFormat } from "./wire-format.js";
export { frameWriter } from "./write-frames.js";
