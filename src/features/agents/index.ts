export { checkAgents } from "./setup/check.js";
