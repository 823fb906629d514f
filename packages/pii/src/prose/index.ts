export { loadProse } from "./prose.js";
