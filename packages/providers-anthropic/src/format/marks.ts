import { marksOf } from "@llayer/stream-normalizer/format";

export const formatName = "anthropic";
export const marks = marksOf(formatName);
