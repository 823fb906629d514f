// An MCP server over stdio, for the tests of mcpTools. The SDK's low-level Server is the one that can page its list.
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { CallToolRequestSchema, ListToolsRequestSchema } from "@modelcontextprotocol/sdk/types.js";

const pageSize = 5;
const text = (words) => ({ type: "text", text: words });
const happened = [];

const tools = new Map([
  ["add", ({ a, b }) => ({ content: [text(`{ "sum": ${a + b} }`)], structuredContent: { sum: a + b } })],
  ["count", () => ({ content: [text("Counted.")], structuredContent: { rows: 2 } })],
  ["refuse", () => ({ content: [text("No such file.")], isError: true })],
  ["crash", () => Promise.reject(new Error("Disk full."))],
  [
    "show",
    () => ({
      content: [
        text("The chart:"),
        { type: "image", data: "iVBORw0KGgo=", mimeType: "image/png" },
        { type: "audio", data: "UklGRg==", mimeType: "audio/wav" },
        { type: "resource", resource: { uri: "file:///notes.txt", text: "Notes." } },
      ],
    }),
  ],
  [
    "hang",
    (_input, signal) =>
      new Promise(() => {
        happened.push("started");
        signal.addEventListener("abort", () => happened.push("cancelled"));
      }),
  ],
  ["state", () => ({ content: [text(happened.join(" "))] })],
  ...["files.read", "files/read", "files_read", "3d", "天気", "x".repeat(100)].map((name) => [
    name,
    () => ({ content: [text(name)] }),
  ]),
]);

const number = { type: "number" };
const inputSchema = { type: "object", properties: { a: number, b: number } };
const server = new Server({ name: "sample", version: "1" }, { capabilities: { tools: {} } });

server.setRequestHandler(ListToolsRequestSchema, ({ params }) => {
  const from = Number(params?.cursor ?? 0);
  const names = [...tools.keys()].slice(from, from + pageSize);
  const nextCursor = from + pageSize < tools.size ? String(from + pageSize) : undefined;
  return { tools: names.map((name) => ({ name, inputSchema })), nextCursor };
});
server.setRequestHandler(CallToolRequestSchema, ({ params }, { signal }) =>
  tools.get(params.name)(params.arguments, signal),
);

await server.connect(new StdioServerTransport());
