export { messagesFormat } from "./format.js";
