export { archive } from "./archive.js";
