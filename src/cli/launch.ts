#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

type Program = typeof import("./main.js");

/** Compiled code from the build. It fits one version of V8; under any other, the source is compiled as usual. */
export const cachePath = join(
  import.meta.dirname,
  `cli-${process.platform}-${process.arch}-${process.versions.v8}.cache`,
);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

/** As `require` would load the program, which on Node 20 can't be given a code cache. */
export function load(): Program & { script: Script } {
  const filename = join(import.meta.dirname, "cli.cjs");
  const source = `(function (module, require, __filename, __dirname) {${readFileSync(filename, "latin1")}\n})`;
  const script = new Script(source, { filename, cachedData: readCache() });
  const loaded = { exports: {} as Program };
  script.runInThisContext()(loaded, require, filename, import.meta.dirname);
  return { main: loaded.exports.main, script };
}

if (require.main === module) {
  load()
    .main(process.argv.slice(2))
    .then((code) => {
      process.exitCode = code;
    });
}
