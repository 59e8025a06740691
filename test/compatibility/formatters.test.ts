import { expect, test } from "vitest";
import { FORMATTERS, formatFiles } from "../support/formatters.js";
import { gitProject, JOURNAL, SPEC } from "../support/project.js";
import files from "./format-1-markup.json";

// The first release wrote these files. Its hashes took some of their formatting for words.

async function expectWhole(repo) {
  const { tasks } = await repo.json("task", "list");
  expect(tasks.map(({ proof, state }) => proof ?? state)).toEqual([...Array(6).fill("verified"), "open"]);
  const { verdict, findings, start_with } = await repo.json("resume");
  expect([verdict, findings.map(({ code }) => code), start_with.text]).toEqual(["fresh", ["no_git"], "T5 Ship"]);
}

test.each([["nothing", (text) => text], ...Object.entries(FORMATTERS)])(
  "a spec of format 1 stays fresh, proven and approved after %s",
  async (_, formatter) => {
    const repo = gitProject(files);
    await formatFiles(repo, formatter, ["specs"]);
    await expectWhole(repo);
    expect((await repo.envelope("note", "Go on")).warnings).toEqual([]);
    expect(repo.read(JOURNAL)).not.toMatch(/"(sections|reworded|respelled)"/);
    await formatFiles(repo, FORMATTERS.markdownlint, ["specs"]);
    await expectWhole(repo);
    repo.edit(`${SPEC}/requirements.md`, "invoices", "receipts");
    expect((await repo.json("resume")).verdict).toBe("drifted");
  },
);
