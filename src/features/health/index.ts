export { findingsOf, validateFolder } from "./findings.js";
export { foldersToCheck, judge, type Report, type ValidateInput } from "./validate.js";
