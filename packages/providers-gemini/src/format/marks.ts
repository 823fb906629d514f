import { marksOf } from "@llayer/stream-normalizer/format";

export const formatName = "gemini";
export const marks = marksOf(formatName);
