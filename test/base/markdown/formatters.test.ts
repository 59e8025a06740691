import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { layOutJson } from "../../../src/base/json/layout.js";
import { codeSpan, readLiteral, writeLiteral, writeMarkdown, writeTitle } from "../../../src/base/markdown/escape.js";
import { wordsHash } from "../../../src/base/markdown/passages.js";
import { oneLine, withoutFormatting } from "../../../src/base/text/text.js";
import { readCommand } from "../../../src/spec/tasks/syntax.js";
import { FORMATTERS, prettified } from "../../support/formatters.js";

const PIECES = [
  ...String.raw`a snake_case * ** _ __ \ pkg/__init__.py src/**/*.ts *.js https://x.io/a_b https://x.io/_a_/b me@x.io <b>
    [a](b) [ ] ( ) # #12 - 1. > | ~~ $ & &amp; {{ }} 日本語 。 é 🎉 . : **b** _i_ *i* = "`.split(/\s+/),
  ...["`", "``", "`a b`", " ", " ", " ", "  ", "\n"],
];
const TEXT = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 9 })
  .map((pieces) => pieces.join(""))
  .filter((text) => text.trim() !== "");
const SEEDED = { seed: 17, numRuns: 300 };

describe("what we write is as Prettier would write it", () => {
  test("any text, which also reads back", async () => {
    const holds = fc.asyncProperty(TEXT, async (text) => {
      const lines = [writeMarkdown(text), `T1 ${writeLiteral(text)}`, `verify: ${codeSpan(text)}`];
      const document = `# Title: ${writeTitle(text)}\n\n${lines.map((line) => `- ${line}\n`).join("")}`;
      expect(await prettified(document)).toBe(document);
      expect(readLiteral(writeLiteral(text))).toBe(oneLine(text));
      expect(readCommand(codeSpan(text))).toBe(oneLine(text));
    });
    await fc.assert(holds, SEEDED);
  });

  test("any JSON of texts", async () => {
    const lists = fc.array(TEXT, { maxLength: 7 });
    const values = fc.record({
      first: lists,
      inner: fc.record({ lists }),
      hooks: fc.array(fc.record({ lists })),
      lists,
    });
    const holds = fc.asyncProperty(values, async (value) => {
      const text = `${layOutJson(value)}\n`;
      expect(await prettified(text, "a.json")).toBe(text);
      expect(JSON.parse(text)).toEqual(value);
    });
    await fc.assert(holds, { ...SEEDED, numRuns: 100 });
  });

  test.each(["snake_case and src/**/*.ts", "2 * 3", "**Bold** and _Requirements: 1.2_", "[a](https://x.io/_a_/b)"])(
    "%s needs no escape",
    (text) => expect([writeMarkdown(text), writeLiteral(text)]).toEqual([text, text]),
  );
});

const DOCUMENT = `---
tags: ['a',   b]
---
Export
======
## Goal:
* Send *all* invoices, as __CSV__, to https://example.com/a_b or ops@example.com, which was agreed in issue #12 last May.
* Touch pkg/__init__.py, src/*.ts and src/**/*.js; compute a * b * c and f(x)[0].
    + **All of /api/* is closed**
    + [X] See [ the guide ]( docs/a.md 'Guide' ) and \`\`__main__\`\`.

3) 请求必须
   在一秒内完成
7) Retry ***three*** times

> Never
> twice.

Role | Read | Write
:-|-|-:
admin | yes | yes
guest | yes |

***
\`\`\`ts
const f = x => { return {'a': 1.50, b: [1,2,]} }
\`\`\`
~~~python
if a:
	b()
c()
~~~

[unused]: https://example.com
`;

describe("the words of a document", () => {
  test.each(Object.entries(FORMATTERS))("are the same after %s", async (_, formatter) => {
    const formatted = await formatter(DOCUMENT);
    expect(formatted).not.toBe(DOCUMENT);
    expect(wordsHash(formatted)).toBe(wordsHash(DOCUMENT));
  });

  test.each([
    ["*all*", "*some*"],
    ["*all*", "~~all~~"],
    ["a_b", "ab"],
    ["#12", "#13"],
    ["[X]", "[ ]"],
    ["docs/a.md", "docs/b.md"],
    ["__main__", "main"],
    ["一秒", "两秒"],
    ["guest | yes |", "guest | | yes"],
    ["1.50", "15.0"],
    ["\nc()", "\n\tc()"],
    ["'a',   b", "'a', c"],
    ["Never\n> twice", "twice\n> Never"],
  ])("differ once %j is %j", (from, to) => {
    expect(wordsHash(DOCUMENT.replace(from, to))).not.toBe(wordsHash(DOCUMENT));
  });

  test.each([
    ["Delete *.log", "Delete .log"],
    ["Allow origin *", "Allow origin"],
    ["Keep x < 5", "Keep x > 5"],
    ["Run rm -rf /tmp", "Run rm -rf / tmp"],
  ])("differ in %j and %j", (one, other) => {
    expect(withoutFormatting(one)).not.toBe(withoutFormatting(other));
  });
});

test("a plain command keeps its URL when markdownlint has been over it", async () => {
  const command = "curl -f https://example.com/up | grep ok";
  expect(readCommand((await FORMATTERS.markdownlint(`${command}\n`)).trim())).toBe(command);
  expect(readCommand("grep '<https://example.com>' a")).toBe("grep '<https://example.com>' a");
});

test.each([
  ["yaml", 'python: "3.1"', 'python: "3.10"'],
  ["json", '{ "go": "1.20" }', '{ "go": "1.2" }'],
  ["yaml", "admin:\n  read: true\ndelete: true", "admin:\n  read: true\n  delete: true"],
  ["ts", "const id = /d+/;", "const id = /\\d+/;"],
])("in %s, %j and %j are different words", (language, ...versions) => {
  const [before, after] = versions.map((code) => wordsHash(`\`\`\`${language}\n${code}\n\`\`\`\n`));
  expect(after).not.toBe(before);
});
