import { type Marks, marksOf } from "@llayer/stream-normalizer/format";

export const formatName = "anthropic";
export const marks: Marks = marksOf(formatName);
