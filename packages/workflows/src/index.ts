export { type MapOptions, map } from "./map/map.js";
export type { MapProgress } from "./map/progress.js";
