import type { Cluster, Redis } from "ioredis";

// ioredis follows a failover when a connection closes. A server that has lost power, or its network, closes nothing.

const checkMs = 1_000;
const probeMs = 3_000;

/** Gives the function that looks for a replica which has taken over from a silent server. It looks once a second. */
export function failoverSeeker(client: Redis | Cluster): () => void {
  let soughtAt = Number.NEGATIVE_INFINITY;
  return () => {
    if (performance.now() - soughtAt < checkMs) return;
    soughtAt = performance.now();
    if ("slots" in client) client.refreshSlotsCache();
    else if (client.options.sentinels) followSentinels(client);
  };
}

/** A copy of the client finds the primary with the same settings. If that is another server, the client reconnects. */
function followSentinels(client: Redis): void {
  const { stream } = client;
  const probe = client.duplicate({
    lazyConnect: false,
    enableReadyCheck: false,
    failoverDetector: false,
    retryStrategy: () => null,
    sentinelRetryStrategy: () => null,
  });
  const timer = setTimeout(() => probe.disconnect(), probeMs).unref();
  probe.on("error", () => undefined);
  probe.once("connect", () => {
    const { remoteAddress, remotePort } = probe.stream;
    if (remoteAddress !== stream?.remoteAddress || remotePort !== stream.remotePort) stream?.destroy();
    clearTimeout(timer);
    probe.disconnect();
  });
}
