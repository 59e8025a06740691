// What other features may use of this one.
export { checkAgents } from "./setup/check.js";
