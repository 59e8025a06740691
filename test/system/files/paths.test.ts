import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "vitest";
import { realPath } from "../../../src/system/files/paths.js";
import { project } from "../../support/project.js";

test("a folder that another process is just making is not taken for a dead link", async () => {
  const path = join(project().root, "specs");
  const script = `const fs = require("fs"); console.log(); for (;;) { fs.mkdirSync(process.argv[1]); fs.rmdirSync(process.argv[1]); }`;
  const maker = spawn(process.execPath, ["-e", script, path]);
  try {
    await once(maker.stdout, "data");
    expect(Array.from({ length: 5000 }, () => realPath(path))).not.toContain(null);
  } finally {
    maker.kill();
    await once(maker, "exit");
  }
});
