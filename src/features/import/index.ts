// What other features may use of this one.
export { importHint } from "./hint.js";
