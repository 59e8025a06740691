export { type GateView, gateViews } from "./list.js";
export { commandsFor, proofOf, requirePassed, runCommands } from "./proof.js";
export { changedSinceProof, taskViewer } from "./view.js";
