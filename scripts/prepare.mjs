import { existsSync } from "node:fs";

// A global install from a git URL gets no build tools. Fetching them here would let npm
// exit 0 and leave a dead link, so fail and name a way that works.
if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) {
  console.error(`specctl can't be built: npm left out its development dependencies.
To install it globally from git, pack it first:

  npm install -g "./$(npm pack --silent <git url>)"
`);
  process.exit(1);
}
await import("./build.mjs");
