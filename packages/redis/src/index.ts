export { type AllRedisStores, type RedisStores, type RedisStoresOptions, redisStores } from "./redis-stores.js";
