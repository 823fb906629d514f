export { newCallId } from "./call-rows.js";
export { openDatabase } from "./database.js";
export { hashSecret } from "./keys.js";
export type * from "./types.js";
