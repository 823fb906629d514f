export { detect, redact } from "./detect.js";
export type {
  Detection,
  DetectOptions,
  Detector,
  PiiOptions,
  PiiType,
  RedactOptions,
} from "./options.js";
export { pii } from "./pii.js";
export { type PresidioOptions, presidio } from "./presidio.js";
