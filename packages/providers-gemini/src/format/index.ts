export { geminiFormat } from "./format.js";
