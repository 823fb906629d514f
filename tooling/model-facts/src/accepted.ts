/** Differences that we keep, as patterns for "host model fact", each with its reason. */
export const accepted: readonly (readonly [RegExp, string])[] = [
  [
    /^openai gpt-6\S* temperature$/,
    "versions 3 and 4 of the AI SDK's provider disagree, and leaving it out is never refused",
  ],
  [
    /^bedrock \S*claude-(sonnet-4-6|haiku-4-5)\S* schema$/,
    "pydantic-ai, following AWS's list, has these as taking a schema",
  ],
  [/^openai \S*-search-\S* temperature$/, "the catalogue's condition says that they refuse it"],
  [/^openai \S*-\d{4}-\d\d-\d\d toolsOnChat$/, "a snapshot gets what the catalogue gives the model that it is of"],
  [/^openai gpt-daybreak\S* ceiling$/, "no source has their other facts, so they are sent what was asked"],
];
