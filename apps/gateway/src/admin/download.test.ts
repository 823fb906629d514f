import { expect, it, vi } from "vitest";
import { download } from "./download.js";

const file = { fileName: "a.txt", mediaType: "text/plain" };
const fault = new Error("The database is gone.");

async function* failingAfter(length: number) {
  yield "x".repeat(length);
  throw fault;
}

it("rejects, before any reply, where the source fails early", async () => {
  await expect(download({ ...file, pieces: failingAfter(10) })).rejects.toBe(fault);
});

it("breaks the body where the source fails late", async () => {
  const onError = vi.fn();
  const response = await download({ ...file, pieces: failingAfter(100_000) }, onError);
  await expect(response.text()).rejects.toThrow("part of the way");
  expect(onError).toHaveBeenCalledWith(fault);
});

it("reads little ahead, and lets the source go when the client does", async () => {
  let [made, isClosed] = [0, false];
  async function* endless() {
    try {
      for (; ; made++) yield "x".repeat(100_000);
    } finally {
      isClosed = true;
    }
  }
  const reader = (await download({ ...file, pieces: endless() })).body?.getReader();
  await reader?.read();
  await reader?.cancel();
  expect(isClosed).toBe(true);
  expect(made).toBeLessThan(4);
});
