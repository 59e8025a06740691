import { expect, test } from "vitest";
import { parseProse } from "../../../src/base/markdown/prose.js";

const nested = (depth) => Array.from({ length: depth }, (_, level) => `${"  ".repeat(level)}- item\n`).join("");

test.each(["\n", "\r\n"])("frontmatter is left out, and lines stay those of the file (%j)", (ending) => {
  const { tree } = parseProse(["\ufeff---", "a: b", "---", "# Title", "", "| a |", "| - |"].join(ending));
  expect(tree.children.map((node) => [node.type, node.position.start.line])).toEqual([
    ["heading", 4],
    ["table", 6],
  ]);
});

test("a list at the limit of depth is read", () => {
  expect(parseProse(nested(32))).toHaveProperty("tree");
});

test.each([
  ["size", "a".repeat(300_000), /256 KiB/],
  ["indented lists", nested(33), /nested past/],
  ["lists on one line", `${"- ".repeat(500)}a`, /nested past/],
  ["quotes", `${">".repeat(500)} a`, /nested past/],
  ["items", "- a\n".repeat(5000), /list items/],
  ["emphasis", "*a ".repeat(5000), /inline markup/],
  ["brackets", "[".repeat(5000), /inline markup/],
  ["lazy lines", `> a\n${"b\n".repeat(9000)}`, /too many lines/],
  ["underlined headings", "a\n=\n\n".repeat(2000), /underlined/],
  ["short rows of a wide table", `${"|a".repeat(500)}\n${"|-".repeat(500)}\n${"a\n".repeat(100)}`, /cells/],
])("too much of %s is refused", (_, text, reason) => {
  expect(parseProse(text).refused).toMatch(reason);
});
