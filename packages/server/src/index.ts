export { type AsFetchOptions, asFetch } from "./as-fetch.js";
export { type Handler, handler } from "./handler.js";
export type { HandlerOptions } from "./options.js";
export { type WrapFetchOptions, wrapFetch } from "./wrap/wrap-fetch.js";
