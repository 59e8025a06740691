// What other features may use of this one.
export { archive } from "./archive.js";
