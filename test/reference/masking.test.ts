import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { maskCredentials } from "../../src/base/masking/credentials.js";
import { exposuresIn } from "../../src/base/masking/exposures.js";
import { CHECKOUT } from "../support/project.js";

const REFERENCE = process.env.SPECCTL_REFERENCE ?? resolve(CHECKOUT, "../shared");

// These files hold no secret, home path or address (model-labelled), so any warning would be false.
test.each(["corpus", "samples"])("nothing in %s is masked or warned of", (folder) => {
  const paths = readdirSync(join(REFERENCE, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  expect(paths.length).toBeGreaterThan(10);
  for (const path of paths) {
    const text = readFileSync(path, "utf8");
    expect(maskCredentials(text), path).toBe(text);
    expect(exposuresIn(text).map(({ line, kind }) => `${path}:${line} ${kind}`)).toEqual([]);
  }
});
