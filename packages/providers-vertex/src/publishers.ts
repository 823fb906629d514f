// How the requests of each maker's own adapter are addressed on Vertex.
import { messagesAdapter } from "@llayer/providers-anthropic";
import { geminiAdapter } from "@llayer/providers-gemini";
import type { Adapter, CheckedRequest, EncodeContext } from "@llayer/stream-normalizer";

/** `scope` gives "projects/…/locations/…". */
export function google(scope: () => string): Adapter {
  const addressed = <Route extends { path: string }>(route: Route): Route => ({
    ...route,
    path: `/v1beta1/${scope()}/publishers/google${route.path}`,
  });
  return {
    ...geminiAdapter,
    encode: (request, context) => addressed(geminiAdapter.encode(bare(request), context)),
    speaks(request, context) {
      const route = geminiAdapter.speaks?.(bare(request), context);
      return route && addressed(route);
    },
  };
}

// Vertex enforces schemas only where an organisation's policy allows it, which by default it does not.
const messages = messagesAdapter({ enforcesSchemas: false });
// The later version refuses sampling settings on every model.
const apiVersion = "vertex-2023-10-16";

export function anthropic(scope: () => string): Adapter {
  const asAnthropic = (request: CheckedRequest): CheckedRequest => ({
    ...bare(request),
    providerOptions: { anthropic: request.providerOptions?.vertex ?? {} },
  });
  function addressed<Route extends { headers?: Readonly<Record<string, string>>; extra?: object }>(
    route: Route,
    request: CheckedRequest,
    { stream }: EncodeContext,
  ): Route {
    const { "anthropic-version": _inBody, ...headers } = route.headers ?? {};
    const model = encodeURIComponent(bare(request).model).replace("%40", "@");
    const path = `/v1/${scope()}/publishers/anthropic/models/${model}:${stream ? "streamRawPredict" : "rawPredict"}`;
    return { ...route, path, headers, extra: { anthropic_version: apiVersion, ...route.extra, model: undefined } };
  }
  return {
    ...messages,
    encode: (request, context) => addressed(messages.encode(asAnthropic(request), context), request, context),
    speaks(request, context) {
      const route = messages.speaks?.(asAnthropic(request), context);
      return route && addressed(route, request, context);
    },
  };
}

/** Google's SDK takes a model's name with its publisher too. */
function bare(request: CheckedRequest): CheckedRequest {
  return { ...request, model: request.model.replace(/^(publishers\/)?(google|anthropic)\/(models\/)?/, "") };
}
