// Codex takes 400 MB and only the sandbox tests need it, so it is no development dependency.
import { execFileSync } from "node:child_process";

const PACKAGE = "@openai/codex@0.177.3";
const options = ["--prefix", "node_modules/.cache/codex", "--no-save", "--ignore-scripts", "--no-audit", "--no-fund"];

execFileSync("npm", ["install", ...options, PACKAGE], { stdio: "inherit" });
