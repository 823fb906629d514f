export { loadProse, type Prose, type ProseMatch } from "./prose.js";
