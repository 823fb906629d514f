export { responsesDecoder } from "./decoder.js";
export { encodeResponses } from "./encode.js";
