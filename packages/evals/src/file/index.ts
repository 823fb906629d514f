export { loadBaseline, saveBaseline } from "./baseline-file.js";
export { type LoadCasesOptions, loadCases } from "./load-cases.js";
