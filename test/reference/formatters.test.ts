import { isUtf8 } from "node:buffer";
import { cpSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { checkpoint } from "../../src/features/checkpoint/checkpoint.js";
import { importSpecs } from "../../src/features/import/import.js";
import { resume } from "../../src/features/resume/resume.js";
import { openSpec } from "../../src/store/read/choose-spec.js";
import { citationHasher } from "../../src/store/read/proofs.js";
import { REFERENCE, ROWS } from "../support/corpus.js";
import { besidePrettier, FORMATTERS, formatFiles } from "../support/formatters.js";
import { gitProject, project } from "../support/project.js";

test.each(ROWS)(
  "no formatter makes %s drift, or seem edited",
  async (folder, _total, _done, _, path) => {
    const made = gitProject();
    cpSync(join(REFERENCE, "corpus", folder), made.path(dirname(path)), { recursive: true });
    const [{ id }] = (await importSpecs(made.workspace())).data.imported;
    if (existsSync(made.path(`specs/archive/${id}`))) await made.specctl("restore", id);
    await checkpoint(made.workspace(), { id, type: "done", next: "Review the imported plan" });
    const standing = async () => {
      const spec = await openSpec(made.workspace(), id);
      const asked = spec.tasks.tasks.map(citationHasher(made.workspace(), spec));
      return { edits: spec.unrecorded, asked };
    };
    const before = await standing();
    const files = { ...made.contents("specs"), ...made.contents("steering") };
    for (const [name, formatter] of Object.entries(FORMATTERS)) {
      await formatFiles(made, formatter, ["specs/active", "steering"]);
      const { findings } = (await resume(made.workspace(), { id })).data;
      expect.soft(findings, name).toEqual([]);
      // A formatter destroys the bytes that are not UTF-8, which is an edit.
      if (isUtf8(made.bytes(path))) expect.soft(await standing(), name).toEqual({ ...before, edits: [] });
      for (const [file, bytes] of Object.entries(files)) made.write(file, Buffer.from(bytes, "latin1"));
    }
  },
  120_000,
);

test.each(["dev-workflow", "dot-spec", "workflow-state"])(
  "what import writes of %s is in Prettier's style",
  async (sample) => {
    const made = project();
    cpSync(join(REFERENCE, "samples", sample), made.root, { recursive: true });
    await made.specctl("import");
    const { written, formatted } = await besidePrettier(made, ["specs/active"]);
    for (const path of Object.keys(written).filter((name) =>
      /^specs\/active\/[^/]+\/(tasks\.md|handoff\.md|meta\.json)$/.test(name),
    ))
      expect(written[path]).toBe(formatted[path]);
  },
);
