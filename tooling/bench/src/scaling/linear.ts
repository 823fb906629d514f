import type { Row } from "../row.js";

/** Ten times the work, with room for a larger heap. Quadratic growth would give 100. */
export const linear: Required<Row>["goal"] = { atMost: 13 };
