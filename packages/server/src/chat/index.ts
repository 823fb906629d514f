export { chatFormat } from "./format.js";
