export { responsesFormat } from "./format.js";
