export { type CountTokensOptions, countTokens, messageCounter, textCounter, tokenCeiling } from "./count-tokens.js";
