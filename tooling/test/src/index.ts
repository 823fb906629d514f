export { launchChromium } from "./chromium.js";
export { describeWith } from "./describe-with.js";
export { type PostgresServer, startPostgres } from "./postgres.js";
export { type RedisCluster, type RedisServer, startRedis, startRedisCluster } from "./redis.js";
export { type ReplicatedRedis, startRedisSentinel, startReplicatedCluster } from "./redis-failover.js";
export { freePort, scratchFolder, startProgram, stopProgram } from "./servers.js";
export { describeShared, readShared, readSharedLines } from "./shared-data.js";
export { type WireExchange, type WireFormat, wireExchanges } from "./wire.js";
export { bundleWorker, type Worker, type WorkerBundle } from "./workers.js";
