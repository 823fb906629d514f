import { type Marks, marksOf } from "@llayer/stream-normalizer/format";

export const formatName = "openai-responses";
export const marks: Marks = marksOf(formatName);

/** Where an item's first part keeps what is left of the item. */
export const itemKey = "(item)";
