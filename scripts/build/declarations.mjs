import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";

export function writeDeclarations() {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
  // tsc does not pass on what is a declaration already.
  copyFileSync("src/spec/schema/generated/validators.d.ts", "dist/types/spec/schema/generated/validators.d.ts");
}
