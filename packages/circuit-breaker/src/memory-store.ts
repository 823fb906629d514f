import type { BreakerStore } from "@llayer/core";
import { admit, type Circuit, closedCircuit, read, settle, unchanged } from "./circuit.js";

/**
 * Circuits in this process's memory. Breakers that are given the same store and name share them.
 *
 * @example
 * const breaker = circuitBreaker({ name: "chat", store: memoryBreakerStore() });
 */
export function memoryBreakerStore(): BreakerStore {
  const byName = new Map<string, Map<string, Circuit>>();
  // A circuit that was dropped and made again starts above every old ticket, so late results cannot touch it.
  let admissions = 0;

  function circuitsOf(name: string): Map<string, Circuit> {
    const known = byName.get(name);
    if (known) return known;
    const circuits = new Map<string, Circuit>();
    byName.set(name, circuits);
    return circuits;
  }

  return {
    admit(name, key, id, rules) {
      const now = performance.now();
      const circuits = circuitsOf(name);
      const known = circuits.get(key);
      if (!known && !makeRoom(circuits, rules.maxKeys, now)) return { type: "full" };
      const [circuit, admission] = admit(known ?? closedCircuit(admissions, now), id, rules, now);
      admissions++;
      circuits.set(key, circuit);
      return admission;
    },
    report(name, key, report, rules) {
      const circuits = byName.get(name);
      const known = circuits?.get(key);
      if (!circuits || !known) return unchanged;
      const [circuit, change] = settle(known, report, rules, performance.now());
      if (circuit !== known) circuits.set(key, circuit);
      return change;
    },
    circuits(name) {
      const now = performance.now();
      return Array.from(byName.get(name) ?? [], ([key, circuit]) => ({ key, ...read(circuit, now) }));
    },
  };
}

function makeRoom(circuits: Map<string, Circuit>, maxKeys: number, now: number): boolean {
  if (circuits.size < maxKeys) return true;
  for (const [key, circuit] of circuits) if (circuit.keepUntil <= now) circuits.delete(key);
  return circuits.size < maxKeys;
}
