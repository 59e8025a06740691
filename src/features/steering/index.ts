// What other features may use of this one.
export { readSteeringFolder } from "./folder.js";
export { steeringForBatch } from "./steering.js";
