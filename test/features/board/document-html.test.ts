import { expect, test } from "vitest";
import { documentHtml } from "../../../src/features/board/pages/document-html.js";
import { html, words } from "../../../src/features/board/pages/html.js";

const render = (text) =>
  documentHtml(text, { anchor: "doc/a.md", siblings: new Map([["design.md", "doc/design.md"]]) }).markup;

test.each([
  ["<script>run()</script>", '<pre><code class="language-markup">&#x3C;script>run()&#x3C;/script>\n</code></pre>'],
  ["a <b onclick=run()>b", "<p>a &#x3C;b onclick=run()>b</p>"],
  ["[a](javascript:run())", "<p>a</p>"],
  ["[a][x]\n\n[x]: data:text/html,b", "<p>a</p>"],
  ["[a](//example.invalid) [b](../../secret.txt)", "<p>a b</p>"],
  ["![plan](https://example.invalid/a.png)", '<p><a href="https://example.invalid/a.png">[image: plan]</a></p>'],
  ["![plan][x]\n\n[x]: a.png", "<p>[image: plan]</p>"],
  ["[a](./design.md#risks)", '<p><a href="#doc/design.md">a</a></p>'],
  ["# Title\r\n", "<h3>Title</h3>"],
])("%j runs nothing, loads nothing and keeps its words", (text, markup) => {
  expect(render(text)).toBe(markup);
});

test("a footnote links within its own document", () => {
  const markup = render("a[^1]\n\n[^1]: b");
  expect(markup).toContain('href="#doc/a.md/fn-1"');
  expect(markup).toContain('id="doc/a.md/fn-1"');
});

test("a document that would keep remark busy is shown as plain text, with the reason", () => {
  expect(render(`${"> ".repeat(500)}<b>`)).toMatch(/since it is nested past the limit.*<pre>(&gt; )+&lt;b&gt;<\/pre>/);
});

test("values in a template are text, in elements and attributes alike", () => {
  expect(html`<a title="${`"'><i>`}">${["<", 0, false, null]}</a>`.markup).toBe(
    '<a title="&quot;&#39;&gt;&lt;i&gt;">&lt;0</a>',
  );
  expect(words("`<i>` **<u>** \u202e").markup).toBe("<code>&lt;i&gt;</code> <b>&lt;u&gt;</b> \ufffd");
});
