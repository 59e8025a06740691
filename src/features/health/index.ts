// What other features may use of this one.
export { findingsOf, validateFolder } from "./findings.js";
export { foldersToCheck, judge, type Report, type ValidateInput } from "./validate.js";
