import { expect, it, onTestFinished, vi } from "vitest";
import { startHarness } from "../../test/harness.js";

it("counts the cost of a shared request whose first caller has left", async () => {
  const harness = await startHarness({ config: { stack: { cache: true } }, simulator: { latencyMs: 1_500 } });
  onTestFinished(() => harness.close());
  const leaving = new AbortController();
  const first = harness.chat(harness.key, {}, { signal: leaving.signal }).catch(() => "left");
  await vi.waitFor(() => expect(harness.provider.requests).toHaveLength(1), 10_000);
  const second = harness.chat(harness.key);
  // A call that the gateway refuses comes back only after the one sent before it has joined.
  await harness.chat(harness.key, { model: "missing" });
  leaving.abort();
  expect([await first, (await second).status]).toEqual(["left", 200]);

  const served = harness.provider.totals;
  const spent = (await harness.rows()).reduce((sum, row) => sum + (row.costNanos ?? 0), 0);
  expect(spent).toBeGreaterThanOrEqual(served.inputTokens * 1_000 + served.outputTokens * 4_000);
  expect(served.outputTokens).toBeGreaterThan(0);
});

it("keeps the newest part of a prompt that is too long to store", async () => {
  const harness = await startHarness({ config: { storeText: true }, simulator: { reply: "Read." } });
  onTestFinished(() => harness.close());
  await harness.gateway.database.privacy.setConsent({ tenant: "acme", user: "ada" }, true);
  await harness.chat(harness.key, {
    user: "ada",
    messages: [{ role: "user", content: `${"old ".repeat(30_000)}newest` }],
  });
  await vi.waitFor(async () => expect((await harness.rows())[0]?.text?.prompt).toMatch(/newest$/), 10_000);
});
