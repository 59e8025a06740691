import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// Lets `npm test` and `npm run demo` work on a fresh clone. Installing also builds.
if (existsSync("node_modules/esbuild")) await import("./build.mjs");
else execSync("npm ci --include=dev --no-audit --no-fund", { stdio: "inherit" });
