export { chatFormat } from "../chat/format.js";
export { responsesFormat } from "../responses/format.js";
