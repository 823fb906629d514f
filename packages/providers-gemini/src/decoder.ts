import { asList, asNumber, asRecord, asString, type Decoder, type ReplyWriter } from "@llayer/stream-normalizer";
import { finish } from "./finish.js";
import { partWriter } from "./reply-parts.js";
import { service } from "./service.js";

const candidateExtras = [
  "continuationToken",
  "groundingMetadata",
  "citationMetadata",
  "urlContextMetadata",
  "safetyRatings",
  "logprobsResult",
];

/**
 * Reads generateContent replies, from HTTP or from Google's SDK.
 *
 * @example
 * const completion = await normalize(geminiDecoder, await ai.models.generateContentStream(params), call);
 */
export const geminiDecoder: Decoder = {
  provider: service.name,
  read(reply) {
    const parts = partWriter(reply);
    const sources: Record<string, unknown> = {};
    const queries = new Set<unknown>();
    let counts: Readonly<Record<string, unknown>> = {};

    function chunk(data: unknown): void {
      const response = asRecord(data);
      if (response.error) reply.fail(data);
      reply.identify({ id: asString(response.responseId), model: asString(response.modelVersion) });
      const candidate = asRecord(asList(response.candidates).find((each) => !asRecord(each).index));
      for (const part of asList(asRecord(candidate.content).parts)) parts.write(asRecord(part));
      for (const name of ["groundingMetadata", "citationMetadata"])
        if (candidate[name]) sources[name] = candidate[name];
      for (const name of candidateExtras) reply.providerData(name, candidate[name]);
      for (const query of asList(asRecord(candidate.groundingMetadata).webSearchQueries)) if (query) queries.add(query);
      if (response.usageMetadata) counts = { ...counts, ...asRecord(response.usageMetadata) };
      writeUsage(reply, counts, queries.size);

      reply.providerData("promptFeedback", response.promptFeedback);
      const blockReason = asString(asRecord(response.promptFeedback).blockReason);
      const finishReason = asString(candidate.finishReason);
      if (isSpecified(blockReason)) reply.finish("content-filter", blockReason);
      else if (isSpecified(finishReason)) finish(reply, finishReason);
    }

    return {
      chunk,
      flush: () => (Object.keys(sources).length > 0 ? parts.cite(sources) : undefined),
      body(data) {
        // A proxy that drops "alt=sse" gets the stream as one list.
        for (const response of Array.isArray(data) ? data : [data]) chunk(response);
      },
    };
  },
  readError(_, { kind, message }) {
    // Both are about the account and not the request, so another provider may answer.
    if (kind === "bad-request" && /^user location is not supported/i.test(message)) return { kind: "auth" };
    if (kind === "bad-request" && /^gemini api free tier is not available/i.test(message)) return { kind: "quota" };
    return undefined;
  },
};

function isSpecified(reason: string | undefined): reason is string {
  return Boolean(reason) && !reason?.endsWith("_UNSPECIFIED");
}

function writeUsage(reply: ReplyWriter, usage: Readonly<Record<string, unknown>>, webSearches: number): void {
  // Vertex sends usageMetadata with no counts until the last chunk.
  if (usage.promptTokenCount === undefined && usage.candidatesTokenCount === undefined) return;
  const count = (name: string): number => asNumber(usage[name]) ?? 0;
  reply.usage({
    inputTokens: count("promptTokenCount") + count("toolUsePromptTokenCount"),
    cacheReadTokens: count("cachedContentTokenCount"),
    outputTokens: count("candidatesTokenCount") + count("thoughtsTokenCount"),
    reasoningTokens: count("thoughtsTokenCount"),
    serviceTier: asString(usage.serviceTier) ?? asString(usage.trafficType)?.replace("ON_DEMAND_", ""),
    webSearches,
  });
}
