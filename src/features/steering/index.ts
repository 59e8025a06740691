export { readSteeringFolder } from "./folder.js";
export { steeringForBatch } from "./steering.js";
