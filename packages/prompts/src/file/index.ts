export { type LoadPromptOptions, loadPrompt, loadPrompts } from "./load.js";
