import type { BreakerAdmission, BreakerChange, BreakerReport, BreakerRules, BreakerStore } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { eventually, expectSame, expectThat, type Scenarios } from "./scenario.js";

type Outcome = BreakerReport["outcome"];
type Entry = Pick<BreakerReport, "id" | "ticket"> & { readonly admission: BreakerAdmission };

interface Driver {
  enter(): Promise<Entry>;
  enterMany(count: number): Promise<Entry[]>;
  end(entry: Pick<Entry, "id" | "ticket">, outcome: Outcome, retryAfterMs?: number): Promise<BreakerChange>;
  /** Makes calls one after another, and gives the change that each caused. */
  play(...outcomes: Outcome[]): Promise<BreakerChange["type"][]>;
  probe(): Promise<Entry>;
}

const longMs = 60_000;
const baseRules: BreakerRules = {
  failures: 1,
  failureRate: 0,
  minCalls: 4,
  windowMs: longMs,
  cooldownMs: longMs,
  maxCooldownMs: 10 * longMs,
  probeMs: longMs,
  maxKeys: 100,
};

function drive(store: BreakerStore, name: string, changes: Partial<BreakerRules> = {}, key = "a"): Driver {
  const rules = { ...baseRules, ...changes };
  const driver: Driver = {
    async enter() {
      const id = crypto.randomUUID();
      const admission = await store.admit(name, key, id, rules);
      return { id, admission, ticket: "ticket" in admission ? admission.ticket : undefined };
    },
    enterMany: (count) => Promise.all(Array.from({ length: count }, driver.enter)),
    end: async ({ id, ticket }, outcome, retryAfterMs) =>
      store.report(name, key, { id, ticket, outcome, retryAfterMs }, rules),
    async play(...outcomes) {
      const types: BreakerChange["type"][] = [];
      for (const outcome of outcomes) types.push((await driver.end(await driver.enter(), outcome)).type);
      return types;
    },
    async probe() {
      let entry = await driver.enter();
      await eventually("a probe's admission", async () => {
        if (entry.admission.type !== "probe") entry = await driver.enter();
        return entry.admission.type === "probe";
      });
      return entry;
    },
  };
  return driver;
}

async function expectAdmission(circuit: Driver, type: BreakerAdmission["type"], when: string): Promise<void> {
  expectSame((await circuit.enter()).admission.type, type, `the admission ${when}`);
}

function expectOpensAtLast(changes: readonly string[]): void {
  expectSame(changes, [...changes.slice(1).fill("none"), "opened"], "the changes");
}

export const breakerScenarios: Scenarios<BreakerStore> = {
  async "a streak opens a circuit; a success ends the streak and a neutral result does not"(store, name) {
    const circuit = drive(store, name, { failures: 3 });
    expectOpensAtLast(await circuit.play("failure", "failure", "success", "failure", "neutral", "failure", "failure"));
    const { admission } = await circuit.enter();
    const waitMs = admission.type === "refused" ? admission.retryAfterMs : 0;
    expectThat(waitMs > longMs / 2 && waitMs <= longMs, `the refusal should give the cooldown left, not ${waitMs}`);
  },

  async "the failure rate applies from minCalls, and leaves out neutral results"(store, name) {
    const circuit = drive(store, name, { failures: 0, failureRate: 0.5 });
    expectOpensAtLast(await circuit.play("failure", "neutral", "failure", "neutral", "success", "failure"));
  },

  async "failures leave the window"(store, name) {
    const circuit = drive(store, name, { failures: 0, failureRate: 0.5, windowMs: 100 });
    await circuit.play("failure", "failure", "failure");
    await sleep(250);
    expectSame(await circuit.play("failure"), ["none"], "the change after the window has passed");
  },

  async "calls get consecutive tickets, and quick failures among calls in flight open nothing"(store, name) {
    const circuit = drive(store, name, { failures: 3, failureRate: 0.5 });
    const entries = (await circuit.enterMany(20)).sort((a, b) => Number(a.ticket) - Number(b.ticket));
    const offsets = entries.map(({ ticket }) => Number(ticket) - Number(entries[0]?.ticket));
    expectSame(offsets, [...entries.keys()], "the tickets, less the first");
    for (const entry of entries.filter((_, index) => index % 4 === 0)) await circuit.end(entry, "failure");
    await expectAdmission(circuit, "pass", "after a quarter have failed");
  },

  async "of many failures at once, one opens the circuit"(store, name) {
    const circuit = drive(store, name);
    const changes = await Promise.all((await circuit.enterMany(20)).map((entry) => circuit.end(entry, "failure")));
    expectSame(changes.filter(({ type }) => type === "opened").length, 1, "the number of openings");
  },

  async "of many calls after the cooldown, one is the probe, and its success closes the circuit"(store, name) {
    const circuit = drive(store, name, { cooldownMs: 30 });
    await circuit.play("failure");
    await eventually("the cooldown's end", async () => (await store.circuits(name))[0]?.state === "half-open");
    const [probe, ...others] = (await circuit.enterMany(50)).filter(({ admission }) => admission.type !== "refused");
    expectThat(probe?.admission.type === "probe" && others.length === 0, "exactly one probe should be admitted");
    expectSame(await circuit.end(probe, "success"), { type: "closed" }, "the change");
    await expectAdmission(circuit, "pass", "after closing");
  },

  async "the cooldown doubles and follows a wait hint, up to its cap"(store, name) {
    const circuit = drive(store, name, { cooldownMs: 20, maxCooldownMs: 300 });
    await circuit.play("failure");
    for (const [hintMs, cooldownMs] of [
      [0, 40],
      [150, 150],
      [longMs, 300],
    ]) {
      const change = await circuit.end(await circuit.probe(), "failure", hintMs);
      expectSame(change, { type: "opened", reason: "probe", cooldownMs }, `the change for a hint of ${hintMs} ms`);
    }
  },

  async "only its holder frees a probe's lease, with or without a ticket"(store, name) {
    const circuit = drive(store, name, { cooldownMs: 20 });
    await circuit.play("failure");
    const first = await circuit.probe();
    await circuit.end({ id: first.id }, "neutral");
    await expectAdmission(circuit, "probe", "after a release");
    await circuit.end(first, "neutral");
    await circuit.end({ id: "never granted" }, "neutral");
    await expectAdmission(circuit, "refused", "after releases by others");
  },

  async "a probe's lease expires, and its late success still closes the circuit"(store, name) {
    const circuit = drive(store, name, { cooldownMs: 20, probeMs: 50 });
    await circuit.play("failure");
    const slow = await circuit.probe();
    await circuit.probe();
    expectSame(await circuit.end(slow, "success"), { type: "closed" }, "the change");
  },

  async "results from before a change of state are ignored"(store, name) {
    const circuit = drive(store, name, { cooldownMs: 20 });
    const [lateSuccess, lateFailure] = [await circuit.enter(), await circuit.enter()];
    await circuit.play("failure");
    const probe = await circuit.probe();
    expectSame(await circuit.end(lateSuccess, "success"), { type: "none" }, "the change from an old success");
    await circuit.end(probe, "success");
    expectSame(await circuit.end(lateFailure, "failure"), { type: "none" }, "the change from an old failure");
  },

  async "names and keys are kept apart, and can be read"(store, name) {
    await drive(store, name).play("failure");
    await expectAdmission(drive(store, name, {}, '["b é"]'), "pass", "for another key");
    await expectAdmission(drive(store, `${name}-other`), "pass", "for another name");
    const states = Object.fromEntries((await store.circuits(name)).map(({ key, state }) => [key, state]));
    expectSame(states, { a: "open", '["b é"]': "closed" }, "the states");
  },

  async "at maxKeys a healthy circuit makes room, and an open one never does"(store, name) {
    const circuitFor = (key: string): Driver => drive(store, name, { maxKeys: 2 }, key);
    await circuitFor("a").play("failure");
    await circuitFor("b").play("success");
    expectOpensAtLast(await circuitFor("c").play("failure"));
    await expectAdmission(circuitFor("d"), "full", "for a new key");
    await expectAdmission(circuitFor("a"), "refused", "for the oldest open circuit");
  },
};
