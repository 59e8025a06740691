import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { search } from "../../../src/features/search/search.js";
import { JOURNAL, project, SPEC, withSpec } from "../../support/project.js";

const resultsOf = async (made, words, input = {}) => (await search(made.workspace(), { words, ...input })).data.results;

test("a question finds the failed attempt first and once, even in the archive", async () => {
  const made = await withSpec(project());
  made.write(`${SPEC}/design.md`, "# Streaming\n\nWe could try streaming before we page.\n");
  await made.specctl(
    ...["checkpoint", "--type", "failed", "--next", "Page by key", "--decision", "Keep SQLite"],
    ...["--failure", "The streamed export ran out of memory", "--cause", "The driver buffers rows"],
  );
  expect((await resultsOf(made, "buffers")).map(({ file }) => file)).toEqual([JOURNAL]);
  await made.specctl("archive", "demo", "--force", "--reason", "Dropped");
  const [first] = (await made.json("search", "Did we try streaming before?")).results;
  expect(first).toMatchObject({ spec: "demo", location: "archive", kind: "attempt" });
  expect(first.snippet).toContain("cause: The driver buffers rows");
  expect(made.read(first.file).split("\n")[first.line - 1]).toContain("ran out of memory");
  expect(await resultsOf(made, "Did we try this before?")).toMatchObject([{ kind: "attempt" }]);
  expect(await resultsOf(made, "attempts")).toMatchObject([{ kind: "attempt" }]);
  expect(await resultsOf(made, "what did we decide")).toMatchObject([{ snippet: "decision: Keep SQLite" }]);
});

test.each([
  ["返却", "図書の返却期限を延ばす"],
  ["内存不足", "导出时内存不足了"],
  ["ＡＰＩ ｷｰ", "APIキーを回す"],
  ["หน่วยความจำ", "หน่วยความจำไม่พอ"],
  ["메모리", "메모리가 부족하다"],
  ["ذاكرة", "نفدت الذَّاكِرَة"],
  ["ПАМЯТЬ", "Кончилась память"],
  ["resume strasse", "Résumé der Straße"],
  ["retries caching", "Retry what is cached"],
  ["c++", "Written in C++"],
  ["✅", "Shipped ✅"],
])("%j finds %j", async (words, text) => {
  const made = project({ "steering/tech.md": `# Tech\n\nOther words\n\n${text}\n` });
  expect(await resultsOf(made, words)).toMatchObject([
    { spec: null, file: "steering/tech.md", line: 5, snippet: text },
  ]);
});

test("failed attempts are found in a handoff that has no journal", async () => {
  const handoff = "## Failed Attempts And Corrections\n- failure: None\n## Checkpoint History\n- failure: Too slow\n";
  expect(await resultsOf(project({ [`${SPEC}/handoff.md`]: handoff }), "what did we try")).toMatchObject([{ line: 4 }]);
});

test("a word is not found inside another, nor in a template's comment", async () => {
  const made = project({ "steering/a.md": "Export it, item 12\n<!--\nport 1\n-->\n" });
  expect(await resultsOf(made, "port 1")).toEqual([]);
});

test("all the words beat some, and the phrase beats the words", async () => {
  const made = project({ "steering/a.md": "rate\n\nlimit the rate\n\nthe rate limit\n" });
  expect((await resultsOf(made, "rate limit")).map(({ line }) => line)).toEqual([5, 3]);
  expect((await resultsOf(made, "limit zebra")).map(({ line }) => line)).toEqual([3, 5]);
});

test("the snippet shows the match in a long paragraph, with its own line", async () => {
  const made = project({ "steering/a.md": `First line\n${"ﬁller ".repeat(200)}needle${" more".repeat(200)}\n` });
  const [{ line, snippet }] = await resultsOf(made, "needle");
  expect(line).toBe(2);
  expect(snippet).toMatch(/^….{20,60}needle.{100,200}…$/);
});

test("results are masked, printable and limited", async () => {
  const made = project({ "steering/a.md": "- deploy \x1b[2J --password=hunter22\n- deploy again\n" });
  const output = await made.specctl("search", "deploy", "--limit", "1");
  expect(output).toBe("steering/a.md:1: - deploy ␛[2J --password=[redacted]\n… and 1 more result: add --limit 2\n");
});

test("what can't be read is named, and the rest is searched", async () => {
  const made = await withSpec(project());
  made.write(`${SPEC}/meta.json`, "{");
  made.write(`${SPEC}/notes.md`, "needle\n");
  symlinkSync(project({ "a.md": "needle" }).path("a.md"), made.path("steering/linked.md"));
  const { data, warnings } = await made.envelope("search", "needle");
  expect(data.results).toMatchObject([{ file: `${SPEC}/notes.md` }]);
  expect(warnings).toMatchObject([{ code: "not_searched" }]);
});

test("no match is a success, and no words is wrong usage", async () => {
  const made = project();
  expect(await made.specctl("search", "(a+)+$")).toContain("Nothing matches");
  expect((await made.run(["search", " "])).code).toBe(2);
});
