import { describeWith } from "@llayer/test-preset";
import { expect, it } from "vitest";
import { eventually, outcomeOf, useFleet } from "./fleet.js";

describeWith("redis", "four processes that share one Redis", () => {
  // A deadline that a busy machine cannot reach: past it, each layer would follow its outage policy instead.
  const fleet = useFleet(4, 30_000);
  const tenDollars = { limits: [{ usd: 10, per: "month" }] }; // a call's worst case is ten cents
  // A caller does not wait for its spend to be recorded.
  const settled = (name: string) =>
    eventually(() => fleet.each((one) => one.run("ask", name, "status"))).toMatchObject(
      Array(4).fill([{ reserved: 0 }]),
    );

  it("admit exactly 100 of 1,000 calls under a limit of 100", async () => {
    await fleet.define("requests", "rateLimit", { limits: [{ requests: 100, per: "hour" }] });
    expect(await fleet.burst("requests", 250)).toEqual({ answered: 100, throttled: 900 });
  });

  it("run exactly 100 of 1,000 calls at once in 100 slots", async () => {
    await fleet.define("slots", "concurrency", { max: 100 });
    expect(await fleet.burst("slots", 250, { provider: "hold" })).toEqual({ held: 100, throttled: 900 });
    await fleet.each((one) => one.run("release"));
  });

  it("spend a budget to the cent and no further, and raise each alert once between them", async () => {
    await fleet.define("spend", "budget", tenDollars);
    expect(await fleet.burst("spend", 250)).toEqual({ answered: 100, budget: 900 });
    await settled("spend");
    const balances = await fleet.each(async (one) => (await one.run("ask", "spend", "status"))[0]);
    expect(balances).toMatchObject(Array(4).fill({ spent: 10, reserved: 0, remaining: 0 }));
    const alerts = (await fleet.each((one) => one.run("takeAlerts"))).flat();
    expect(alerts.map((alert) => alert.share).sort()).toEqual([0.5, 0.75, 0.9]);
  });

  it("give back what calls did not use, and still never pass the budget", async () => {
    await fleet.define("thrift", "budget", tenDollars);
    let cents = 0;
    for (let answered = 1; answered > 0; cents += 7 * answered) {
      ({ answered = 0 } = await fleet.burst("thrift", 50, { outputTokens: 70 }));
      await settled("thrift");
    }
    expect(cents).toBe(994); // the first multiple of seven that leaves less than ten
    expect(await fleet.members[0].run("ask", "thrift", "status")).toMatchObject([{ spent: 9.94, reserved: 0 }]);
  });

  it("all refuse once one has opened a circuit", async () => {
    await fleet.define("open", "circuitBreaker", { failures: 3, cooldownMs: 300_000 });
    await fleet.members[0].run("burst", "open", 3, { provider: "fail" });
    expect(await fleet.burst("open", 25)).toEqual({ "circuit-open": 100 });
  });

  it("all answer from what one has cached", async () => {
    await fleet.define("replies", "cache", {});
    expect(await outcomeOf(fleet.members[0], "replies")).toBe("answered");
    await eventually(() => fleet.burst("replies", 1, { provider: "fail" })).toEqual({ cached: 4 });
  });

  it("get back the slot, the reservation and the probe of a process killed mid-call", async () => {
    const leaseMs = 4_000;
    const victim = await fleet.join();
    const [survivor] = fleet.members;
    for (const one of [victim, survivor]) {
      await one.run("define", "slot", "concurrency", { max: 1, leaseMs });
      await one.run("define", "dime", "budget", { limits: [{ usd: 0.1, per: "month" }], leaseMs });
      await one.run("define", "probe", "circuitBreaker", { failures: 1, cooldownMs: 50, probeMs: leaseMs });
    }
    expect(await outcomeOf(victim, "slot", { provider: "hold" })).toBe("held");
    expect(await outcomeOf(victim, "dime", { provider: "hold" })).toBe("held");
    expect(await outcomeOf(victim, "probe", { provider: "fail" })).toBe("server");
    await eventually(() => outcomeOf(victim, "probe", { provider: "hold" })).toBe("held");
    const names = ["slot", "dime", "probe"];
    const refusals = await Promise.all(names.map((name) => outcomeOf(survivor, name)));
    expect(refusals).toEqual(["throttled", "budget", "circuit-open"]);

    await victim.kill();

    await Promise.all(names.map((name) => eventually(() => outcomeOf(survivor, name)).toBe("answered")));
  });
});
