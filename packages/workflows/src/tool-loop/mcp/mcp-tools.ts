import type { JsonSchema } from "@llayer/core";
import { accepts, checkOptions, type Rule, sha256 } from "@llayer/core/kit";
import type { LoopTool } from "../options.js";
import { callTool, listAllTools, type McpClient, type McpTool } from "./client.js";
import { contentOf } from "./content.js";

export interface McpToolsOptions {
  /** Begins every name, as in "github_", to keep two servers' tools apart. Default: none. */
  readonly prefix?: string;
  /** Milliseconds that each request to the server may take. Default: the SDK's, which is a minute. */
  readonly timeoutMs?: number;
  /** Aborts the listing. A tool's run is aborted by the loop's signal. */
  readonly signal?: AbortSignal;
}

// Some providers also refuse a name that begins with a digit or a dash.
const safeName = /^[A-Za-z_][\w-]{0,63}$/;
const hashLength = 8;

const prefixRule: Rule = {
  expected: 'up to 32 letters, digits, "_" or "-", beginning with a letter',
  test: (value) => typeof value === "string" && /^[A-Za-z][\w-]{0,31}$/.test(value),
};

/**
 * The tools of an MCP server, for `toolLoop`. The client must be connected, and stays yours to close.
 *
 * @example
 * const agent = toolLoop({ tools: await mcpTools(client) })(complete);
 */
export async function mcpTools(
  client: McpClient,
  options: McpToolsOptions = {},
): Promise<Record<string, LoopTool<JsonSchema>>> {
  if (typeof client?.listTools !== "function" || typeof client.callTool !== "function") {
    throw new TypeError("mcpTools: the first argument must be a connected Client of the MCP SDK.");
  }
  checkOptions("mcpTools", options, { prefix: prefixRule, timeoutMs: accepts.duration(1), signal: accepts.object });
  const { prefix = "", timeoutMs: timeout } = options;

  function loopTool({ name, title, description, inputSchema }: McpTool): LoopTool<JsonSchema> {
    return {
      description: description || title || undefined,
      parameters: inputSchema,
      run: async (input, { signal }) => contentOf(await callTool(client, name, Object(input), { signal, timeout })),
    };
  }

  const tools = await listAllTools(client, { signal: options.signal, timeout });
  return Object.fromEntries(tools.map((tool) => [portableName(prefix + tool.name), loopTool(tool)]));
}

/** It depends on this name alone, so that a tool which the server adds later can never take over an approved one's. */
function portableName(name: string): string {
  if (safeName.test(name)) return name;
  const readable = name.replace(/[^\w-]+/g, "_").replace(/^(?![A-Za-z_])/, "_");
  return `${readable.slice(0, 63 - hashLength)}_${sha256(name).slice(0, hashLength)}`;
}
