import { abortable, onAbort } from "@llayer/core/kit";

export interface RequestOptions {
  readonly signal?: AbortSignal;
  readonly timeout?: number;
}

export interface McpTool {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly inputSchema: Readonly<Record<string, unknown>>;
}

/** The `Client` of `@modelcontextprotocol/sdk` 1 or of `@modelcontextprotocol/client` 2, as far as it is used. */
export interface McpClient {
  listTools(
    params?: { cursor?: string },
    options?: RequestOptions,
  ): Promise<{ readonly tools: readonly McpTool[]; readonly nextCursor?: string }>;
  callTool(params: { name: string; arguments?: Record<string, unknown> }, ...rest: never[]): Promise<unknown>;
}

const maxPages = 1_000;

export async function listAllTools(client: McpClient, options: RequestOptions): Promise<McpTool[]> {
  const tools = new Map<string, McpTool>();
  let cursor: string | undefined;
  for (let pages = 0; pages < maxPages; pages++) {
    const params = cursor === undefined ? undefined : { cursor };
    const page = await request(options, (own) => client.listTools(params, own));
    for (const tool of page.tools) tools.set(tool.name, tool);
    if (!page.nextCursor) return [...tools.values()];
    if (page.nextCursor === cursor) break;
    cursor = page.nextCursor;
  }
  throw new RangeError(`mcpTools: the server's list of tools repeats a page, or has more than ${maxPages}.`);
}

export function callTool(client: McpClient, name: string, input: object, options: RequestOptions): Promise<unknown> {
  // Version 1 takes a result schema before the options, and version 2 does not.
  const isVersion2 = "getProtocolEra" in client || client.callTool.length === 2;
  return request(options, (own) => {
    const rest = (isVersion2 ? [own] : [undefined, own]) as never[]; // the one type that fits both signatures
    return client.callTool({ name, arguments: { ...input } }, ...rest);
  });
}

/** Version 1 never removes its listener, and would cancel requests long done, so each gets a signal of its own. */
async function request<Result>(
  { signal, timeout }: RequestOptions,
  send: (options: RequestOptions) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const stopListening = onAbort(signal, (reason) => controller.abort(reason));
  try {
    return await abortable(send({ signal: controller.signal, timeout }), signal);
  } finally {
    stopListening();
  }
}
