export { type VertexOptions, vertex } from "./vertex.js";
