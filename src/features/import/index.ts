export { importHint } from "./hint.js";
