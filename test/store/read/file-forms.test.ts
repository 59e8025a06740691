import { format } from "prettier";
import { expect, test } from "vitest";
import { checkpoint, listTasks, resume, validate } from "../../../src/index.js";
import { HANDOFF, JOURNAL, META, project, TASKS, withSpec } from "../../support/project.js";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const markdownOnly = (change) => (text, name) => (name.endsWith(".md") ? change(text) : text);
const FILES = [TASKS, HANDOFF, META, JOURNAL, "specctl.json"];

/** How a file is saved, and what still holds of its bytes after a write. */
const FORMS = {
  "a BOM": [(text) => `\ufeff${text}`, /^\xef\xbb\xbf[#{]/],
  "UTF-16 LE": [utf16, /^\xff\xfe(?:.\0)+$/s],
  "UTF-16 BE": [(text) => utf16(text).swap16(), /^\xfe\xff(?:\0.)+$/s],
  "Windows-1252": [(text) => Buffer.from(text, "latin1"), /^[^\xc3]*\xe9[^\xc3]*$/],
  CRLF: [(text) => text.replaceAll("\n", "\r\n"), /^(?:[^\r\n]*\r\n)+$/],
  "mixed line ends": [(text) => text.replace(/\n(.*\n)/g, "\r\n$1"), /\r\n/],
  "no last newline": [(text) => text.trimEnd(), /./],
  tabs: [(text) => text.replace(/^ {2}/gm, "\t"), /^(?! {2}[-"])/m],
  "no-break spaces": [markdownOnly((text) => text.replace(/^(#+|\s*-) /gm, "$1\u00a0")), /./],
  "decomposed accents": [markdownOnly((text) => text.normalize("NFD")), /./],
  "another letter case": [
    markdownOnly((text) =>
      text.replace(/^## .*|^### Batch|batch_id|verify|blocked_by: T1/gm, (word) =>
        word.toUpperCase().replace("T1", "t1"),
      ),
    ),
    /./,
  ],
  "another spelling of a time": [
    (text, name) => (name.includes(".json") ? text.replace(/T([\d:]+)Z/g, " $1.000+00:00") : text),
    /./,
  ],
  "Prettier's formatting": [
    (text, name) => (name === JOURNAL ? text : format(text, { filepath: name, proseWrap: "always", printWidth: 40 })),
    /./,
  ],
};

async function reading(repo) {
  const { brief, ...resumed } = (await resume(repo.workspace())).data;
  const tasks = (await listTasks(repo.workspace())).data.tasks.map(({ line, ...task }) => task);
  const { findings } = (await validate(repo.workspace())).data;
  return JSON.stringify({ resumed, tasks, findings }).normalize("NFC");
}

test.each(Object.entries(FORMS))(
  "files with %s read the same, and are written back in that form",
  async (_, [save, stillHolds]) => {
    const repo = await withSpec(
      project({ "specctl.json": '{\n  "retry_cap": 2\n}\n' }),
      "- [ ] T1 Open the café\n  - verify: `true`\n- [ ] T2 b\n  - blocked_by: T1\n- [ ]* T3 c\n",
    );
    const words = {
      next: "Ring the café about *snake_case* names, then wait for 2 * 3 days",
      blocker: ["The café is shut <today>"],
      decision: ["1. Use __oak__"],
    };
    await checkpoint(repo.workspace(), { type: "blocked", ...words });
    const clean = await reading(repo);
    for (const name of FILES) repo.write(name, await save(repo.read(name), name));
    expect(await reading(repo)).toBe(clean);

    const before = repo.bytes(TASKS);
    await checkpoint(repo.workspace(), { type: "done", task: ["T1"], ...words });
    expect([...repo.bytes(TASKS)].filter((byte, index) => byte !== before[index])).toEqual(["x".charCodeAt(0)]);
    for (const name of FILES.slice(0, -1)) expect(repo.bytes(name).toString("latin1"), name).toMatch(stillHolds);
    expect((await validate(repo.workspace())).data.findings).toEqual([]);
  },
);

test("what Windows-1252 can't hold is escaped, and reads back whole", async () => {
  const repo = await withSpec(project());
  await repo.checkpoint("--next", "Ring the café");
  for (const name of [HANDOFF, META, JOURNAL]) repo.write(name, Buffer.from(repo.read(name), "latin1"));
  await repo.checkpoint("--next", "写测试 😀 in the café");
  expect(await repo.json("resume")).toMatchObject({
    next_action: "写测试 😀 in the café",
    findings: [{ code: "no_git" }],
  });
});

test("bytes that are not valid UTF-8 stay as they are", async () => {
  const repo = await withSpec(project());
  const tasks = (mark) => Buffer.concat([Buffer.from(`\ufeff- [${mark}] T1 図 `), Buffer.of(0xff, 0xc3)]);
  repo.write(TASKS, tasks(" "));
  await repo.checkpoint("--task", "T1");
  expect(repo.bytes(TASKS)).toEqual(tasks("x"));
});

test("a time that could be two dates is refused by name", async () => {
  const repo = await withSpec(project());
  await repo.checkpoint();
  repo.edit(META, /"last_checkpoint_at": ".*"/, '"last_checkpoint_at": "01/02/2026"');
  expect((await repo.envelope("status")).error.message).toMatch(
    /last_checkpoint_at must be a time such as 2026-03-01T09:30:00Z/,
  );
});

test("text in another code page is named by file and line", async () => {
  const repo = await withSpec(project());
  repo.write(TASKS, Buffer.concat([Buffer.from("# Tasks\n- [ ] T1 "), Buffer.from("b7bfbfc7", "hex")]));
  expect((await repo.envelope("status")).warnings).toEqual([
    { code: "unknown_encoding", message: expect.stringContaining("tasks.md:2:") },
  ]);
});
