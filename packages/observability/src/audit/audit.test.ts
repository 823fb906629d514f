import { readFileSync } from "node:fs";
import { type Call, LlmError } from "@llayer/core";
import { expect, it, vi } from "vitest";
import { type AuditEntry, audit, verifyAudit } from "../index.js";

const echo = async (text: string) => text;
const lines = readFileSync(new URL("../../test/audit-v1.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n");
const [first = "", second = "", third = ""] = lines;
const key = "sample-key";

it("verifies a stored version 1 chain, with a byte-order mark and CRLF too", async () => {
  expect(await verifyAudit(`\uFEFF${lines.join("\r\n")}\r\n`.split("\n"), { key })).toEqual({ ok: true, entries: 3 });
});

it.each([
  ["altered", 2, [first, second.replace("u2", "u9"), third]],
  ["out-of-order", 2, [first, third]],
  ["unreadable", 3, [first, second, third.slice(0, 30)]],
  ["truncated", 3, [first, second]],
])("names the first entry that is %s", async (reason, sequence, given) => {
  expect(await verifyAudit(given, { key, reaches: JSON.parse(third) })).toEqual({ ok: false, sequence, reason });
});

it("resumes a chain, keeps order through a failing writer, and counts what it left out", async () => {
  const written: AuditEntry[] = [];
  const onError = vi.fn();
  let isDown = true;
  const write = async (entry: AuditEntry) => (isDown ? Promise.reject(new Error("full")) : written.push(entry));
  const layer = audit({ write, key, after: JSON.parse(third), maxPending: 2, onError });
  for (const user of ["a", "b", "c"]) await layer(echo)("hi", { metadata: { user } });
  await expect(layer.flush()).rejects.toThrow("full");
  expect(onError).toHaveBeenCalledWith(new Error("full"));
  isDown = false;
  await layer.flush();
  await layer(echo)("hi", { metadata: { user: "d" } });
  await layer.flush();
  expect(written).toMatchObject([{ user: "a" }, { user: "b" }, { user: "d", lost: 1 }]);
  expect(await verifyAudit([...lines, ...written], { key })).toEqual({ ok: true, entries: 6 });
  expect(await verifyAudit(lines, { key: "other" })).toMatchObject({ ok: false, sequence: 1 });
});

it("records a guard's decision, and alerts on a high risk alone", async () => {
  const [write, onAlert] = [vi.fn(), vi.fn()];
  const layer = audit({ write, onAlert });
  const complete = layer(async (risk: number, call?: Call) => {
    call?.onNote?.({ layer: "guardrails", type: "blocked", guard: "injection", side: "input", risk });
    throw new LlmError("blocked", "no");
  });
  const metadata = { address: "127.0.0.1", requestId: "r" };
  for (const risk of [0.6, 0.9]) await expect(complete(risk, { metadata })).rejects.toThrow();
  await layer.flush();
  expect(write.mock.calls[0]?.[0]).toMatchObject({ ...metadata, decisions: [{ by: "injection", action: "blocked" }] });
  expect(onAlert.mock.calls).toMatchObject([[{ decision: { risk: 0.9 } }]]);
});
