import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { type ApiKey, hashSecret } from "../db/index.js";
import { keyCacheMs, keyring } from "./keyring.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp() {
  const table = { key: { id: "1", name: "", tenant: "acme", prefix: "", createdAt: 0 } as ApiKey };
  const findByHash = vi.fn(async (hash: string) => (hash === hashSecret("good") ? table.key : undefined));
  return { table, findByHash, ...keyring({ findByHash }) };
}

it("asks once for many calls, and sees another gateway's revocation when the entry is stale", async () => {
  const { table, findByHash, find } = setUp();
  await Promise.all([find("good", "a"), find("good", "b")]);
  table.key = { ...table.key, revokedAt: 1 };
  await find("good", "a");
  expect(findByHash).toHaveBeenCalledOnce();
  vi.advanceTimersByTime(keyCacheMs);
  expect(await find("good", "a")).toMatchObject({ key: { revokedAt: 1 } });
});

it("does not keep an answer that a revocation overtook", async () => {
  const { table, find, forget } = setUp();
  const finding = find("good", "a");
  table.key = { ...table.key, revokedAt: 1 };
  forget("1");
  expect(await finding).toMatchObject({ key: { revokedAt: 1 } });
});

it("bounds the lookups of unknown keys, and still serves a key in use", async () => {
  const { findByHash, find } = setUp();
  await find("good", "a");
  vi.advanceTimersByTime(keyCacheMs);
  const answers = await Promise.all(Array.from({ length: 500 }, (_, index) => find(`bad-${index}`, "a")));
  expect(findByHash).toHaveBeenCalledTimes(101);
  expect(answers.at(-1)).toBe("busy");
  expect(await find("good", "a")).toMatchObject({ key: { id: "1" } });
});
