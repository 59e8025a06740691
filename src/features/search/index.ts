export { readQuery } from "./query.js";
export { rank } from "./ranking.js";
