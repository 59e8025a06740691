export { importHint } from "./hint.js";
export { specFromPlan } from "./one-plan.js";
export { sourceChanges } from "./sources/source-changes.js";
