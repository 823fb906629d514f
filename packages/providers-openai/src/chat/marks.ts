import { type Marks, marksOf } from "@llayer/stream-normalizer/format";

export const formatName = "openai-chat";
export const marks: Marks = marksOf(formatName);
