import { type Marks, marksOf } from "@llayer/stream-normalizer/format";

export const formatName = "gemini";
export const marks: Marks = marksOf(formatName);
