export { loadProse, type ProseMatch } from "./prose.js";
