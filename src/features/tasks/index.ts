export { type GateView, gateViews } from "./list.js";
export { commandsFor, proofOf, requirePassed, runCommands } from "./proof.js";
export { queueOf, taskViewer } from "./view.js";
