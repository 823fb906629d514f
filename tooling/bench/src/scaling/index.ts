import type { Row } from "../row.js";
import { openStreams } from "./open-streams.js";
import { redisRoundTrips } from "./round-trips.js";
import { longConversation, longReply } from "./sizes.js";
import { slowReader } from "./slow-reader.js";

/** The whole stack against itself, on ten times the work. */
export async function scalingRows(): Promise<Row[]> {
  return [
    await longConversation(),
    await longReply(),
    await openStreams(),
    await slowReader(),
    ...(await redisRoundTrips()),
  ];
}
