export { describeWith } from "./describe-with.js";
export { describeShared, readShared, readSharedLines } from "./shared-data.js";
export { type WireExchange, type WireFormat, wireExchanges } from "./wire.js";
