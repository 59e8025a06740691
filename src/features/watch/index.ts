export { type Observation, observe, specIds } from "./observe.js";
export { SpecWatcher } from "./spec-watcher.js";
