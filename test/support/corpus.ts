import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { CHECKOUT } from "./project.js";

export const REFERENCE = process.env.SPECCTL_REFERENCE ?? resolve(CHECKOUT, "../shared");
/** The folders of Kiro, Spec Kit and OpenSpec, each with its counts and its path in a project. */
export const ROWS = readFileSync(join(REFERENCE, "corpus/expected.tsv"), "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"))
  .filter(([folder]) => /^(kiro|speckit|openspec)\//.test(folder));
