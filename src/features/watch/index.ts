// What other features may use of this one.
export { type Observation, observe, specIds } from "./observe.js";
export { SpecWatcher } from "./spec-watcher.js";
