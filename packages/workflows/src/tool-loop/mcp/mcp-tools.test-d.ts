import type { Client as ClientOfVersion2 } from "@modelcontextprotocol/client";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { expectTypeOf, it } from "vitest";
import { mcpTools, toolLoop } from "../../index.js";

declare const client: Client;

it("takes the client of either SDK, and gives tools that join the loop's own", async () => {
  expectTypeOf<ClientOfVersion2>().toExtend<Parameters<typeof mcpTools>[0]>();
  toolLoop({
    tools: { ...(await mcpTools(client)), clock: { parameters: { type: "object" }, run: () => Date.now() } },
    prepareStep: ({ steps }) => (steps === 0 ? { tools: ["clock"] } : undefined),
  });
});
