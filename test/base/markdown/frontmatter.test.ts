import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { readFrontmatter } from "../../../src/base/markdown/frontmatter.js";
import { project } from "../../support/project.js";

test.each([
  ["no frontmatter", "# Title\n", {}, "# Title\n", 1],
  ["a rule of four dashes", "----\ntext\n", {}, "----\ntext\n", 1],
  ["an empty block", "---\n---\ntext", {}, "text", 3],
  ["only a comment", "---\n# note\n---\n", {}, "", 4],
  ["a BOM, CRLF and trailing spaces", "\ufeff--- \r\na: b\r\n--- \r\ntext\r\n", { a: "b" }, "text\r\n", 4],
  ["a list", "---\na: [b, c]\n---\n\n---\n", { a: ["b", "c"] }, "\n---\n", 4],
  ["typed values", "---\nv: 1.10\nd: 2026-01-02\n---\n", { v: "1.10", d: "2026-01-02" }, "", 5],
])("reads a text with %s", (_, text, data, body, bodyLine) => {
  expect(readFrontmatter(text)).toEqual({ data, body, bodyLine });
});

test.each([
  ["---\na: b\n", /no closing/],
  ["---\na: b\n----\nc\n---\n", /three dashes/],
  ["---\n- a\n---\n", /key: value/],
  ["---\na: b\na: c\n---\n", /line 3/],
])("says what is wrong with %j, every time", (text, error) => {
  for (const _ of [1, 2]) expect(readFrontmatter(text)).toEqual({ error: expect.stringMatching(error) });
});

test.each(["js", "javascript", " JS"])("frontmatter marked as %j is never run", (language) => {
  const path = project().path("ran");
  const text = `---${language}\n{ a: require("fs").writeFileSync(${JSON.stringify(path)}, "") }\n---\n`;
  expect(readFrontmatter(text)).toEqual({ error: expect.stringContaining("only YAML") });
  expect(existsSync(path)).toBe(false);
});
