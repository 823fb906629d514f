import { asRecord, asString } from "@llayer/stream-normalizer";
import { type Fields, type OperatorBody, refuse, without } from "@llayer/stream-normalizer/format";

const maxLabelLength = 256;

/** Takes the caller's labels out of a body of either API, and what asks the provider to keep the exchange. */
export function withoutLabels(
  body: Fields,
  providerState: boolean,
): Required<Pick<OperatorBody, "body" | "omitted">> & {
  label(path: "user" | "safety_identifier" | "metadata.user" | "metadata.feature"): string | undefined;
} {
  const metadata = asRecord(body.metadata);
  const others = Object.keys(without(metadata, ["user", "feature"])).map((name) => `metadata.${name}`);
  const kept = providerState ? ["metadata.user", "metadata.feature"] : ["metadata", body.store === true ? "store" : ""];
  return {
    body: without(body, ["user", "safety_identifier", ...kept]),
    omitted: providerState ? [] : [...(body.store === true ? ["store"] : []), ...others],
    label(path) {
      const label = asString(path.startsWith("metadata.") ? metadata[path.slice("metadata.".length)] : body[path]);
      if (label && label.length > maxLabelLength)
        refuse(path, `is not valid: expected at most ${maxLabelLength} characters`);
      return label;
    },
  };
}
