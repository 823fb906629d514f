import { getEventListeners } from "node:events";
import { fileURLToPath } from "node:url";
import { mock } from "@llayer/testing";
import { Client as ClientOfVersion2 } from "@modelcontextprotocol/client";
import { StdioClientTransport as TransportOfVersion2 } from "@modelcontextprotocol/client/stdio";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { mcpTools, toolLoop } from "../../index.js";

const server = {
  command: process.execPath,
  args: [fileURLToPath(new URL("../../../test/mcp-server.mjs", import.meta.url))],
};
const request = { messages: [{ role: "user", content: "Go." }] };

describe.each([
  ["1", Client, StdioClientTransport],
  ["2", ClientOfVersion2, TransportOfVersion2],
])("with a client of version %s", (_version, SdkClient, Transport) => {
  const client = new SdkClient({ name: "test", version: "1" });
  beforeAll(() => client.connect(new Transport(server)), 60_000);
  afterAll(() => client.close());

  async function resultOf(name, input = {}, call = {}, options = {}) {
    const agent = toolLoop({ tools: await mcpTools(client, options) });
    return (await agent(mock({ toolCalls: [{ name, arguments: input }] }, "Done."))(request, call)).messages[1];
  }

  it("lists every page, under names that providers take, and calls each by its own", async () => {
    const names = Object.keys(await mcpTools(client, { prefix: "fs_" }));
    expect(names.filter((name) => /^fs_[\w-]{1,61}$/.test(name))).toHaveLength(13);
    const echoes = Object.keys(await mcpTools(client)).slice(7);
    expect(echoes.every((name) => /^[A-Za-z_][\w-]{0,63}$/.test(name))).toBe(true);
    const heard = [];
    for (const name of echoes) heard.push((await resultOf(name)).content);
    expect(heard).toEqual(["files.read", "files/read", "files_read", "3d", "天気", "x".repeat(100)]);
  });

  it("checks arguments, and passes on text, errors, images and structured content", async () => {
    expect(await resultOf("add", { a: 1, b: 2 })).toMatchObject({ content: '{ "sum": 3 }' });
    expect(await resultOf("add", { a: "1" })).toMatchObject({
      isError: true,
      content: expect.stringContaining("invalid"),
    });
    expect(await resultOf("refuse")).toMatchObject({ isError: true, content: "The tool failed: No such file." });
    expect(await resultOf("crash")).toMatchObject({ isError: true, content: expect.stringContaining("Disk full.") });
    expect((await resultOf("count")).content).toBe('Counted.\n{"rows":2}');
    expect((await resultOf("show")).content).toEqual([
      { type: "text", text: "The chart:" },
      { type: "image", url: "data:image/png;base64,iVBORw0KGgo=", mediaType: "image/png" },
      { type: "text", text: "[Content that cannot be shown: audio/wav]" },
      { type: "text", text: "file:///notes.txt:\nNotes." },
    ]);
  });

  it("cancels the server's work on abort and at its timeout, and leaves no listener", async () => {
    const controller = new AbortController();
    const state = async () => (await resultOf("state", {}, { signal: controller.signal })).content;
    await state();
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    const running = resultOf("hang", {}, { signal: controller.signal });
    await vi.waitFor(async () => expect(await state()).toBe("started"), 10_000);
    controller.abort("enough");
    await expect(running).rejects.toBe("enough");
    expect((await resultOf("state")).content).toBe("started cancelled");
    expect(await resultOf("hang", {}, {}, { timeoutMs: 1000 })).toMatchObject({ isError: true });
  }, 30_000);
});

it("refuses what is not a client, and a list that never ends", async () => {
  await expect(mcpTools({})).rejects.toThrow("must be a connected Client");
  const client = { listTools: async () => ({ tools: [], nextCursor: "same" }), callTool() {} };
  await expect(mcpTools(client)).rejects.toThrow("repeats a page");
});
