export { adminApp } from "./app.js";
export type * from "./contract.js";
