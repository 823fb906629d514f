/** Why the gateway turns a request away before reading its body. */
export interface Refusal {
  readonly status: keyof typeof errorTypes;
  readonly code: string;
  readonly message: string;
}

const errorTypes = {
  401: "authentication_error",
  403: "permission_error",
  404: "not_found_error",
  429: "rate_limit_error",
  500: "api_error",
  503: "api_error",
} as const;

export function refusalResponse(request: Request, { status, code, message }: Refusal): Response {
  const type = errorTypes[status];
  const isAnthropic = request.headers.has("anthropic-version") || /\/messages\/?(?:\?|$)/.test(request.url);
  const body = isAnthropic
    ? { type: "error", error: { type, message } }
    : { error: { message, type, param: null, code } };
  const headers: Record<string, string> = { "content-type": "application/json" };
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (status === 429 || status === 503) headers["retry-after"] = "1";
  return new Response(JSON.stringify(body), { status, headers });
}
