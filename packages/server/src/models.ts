import { refuseRequest } from "@llayer/stream-normalizer/format";

/** The list, or the one model asked for. Each has the fields of both OpenAI's and Anthropic's shape. */
export function modelsBody(names: readonly string[], asked?: string): object {
  if (asked === undefined) {
    const [first_id = null, last_id = null] = [names[0], names.at(-1)];
    return { object: "list", data: names.map(modelBody), has_more: false, first_id, last_id };
  }
  const wanted = decoded(asked);
  if (!names.includes(wanted)) refuseRequest(404, "model_not_found", "No such model is listed at /v1/models.");
  return modelBody(wanted);
}

function modelBody(id: string): object {
  const created_at = "1970-01-01T00:00:00Z"; // Anthropic's way to say "unknown"
  return { id, object: "model", created: 0, owned_by: "llayer", type: "model", display_name: id, created_at };
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
