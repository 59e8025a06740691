import fc from "fast-check";
import { expect, test } from "vitest";
import { sidesOf } from "../../src/base/markdown/conflicts.js";
import { mergeProse } from "../../src/base/merge/prose.js";
import { decode, encode } from "../../src/base/text/encoding.js";
import { layOutBrief } from "../../src/features/resume/brief/layout.js";
import { readHandoff } from "../../src/spec/handoff/read.js";
import { REQUIRED_SECTIONS } from "../../src/spec/handoff/section-names.js";
import { sectionViews } from "../../src/spec/handoff/view.js";
import { writeHandoff } from "../../src/spec/handoff/write.js";
import { replay } from "../../src/spec/journal/event-list.js";
import { readMeta } from "../../src/spec/meta/read.js";
import { readTasks } from "../../src/spec/tasks/read.js";
import { PYTHON_META } from "../support/python.js";

const check = (...args) => fc.assert(fc.property(...args), { seed: 7, numRuns: 500 });
const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((parts) => parts.join(""));

test("any bytes are written back as they came", () => {
  const starts = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff], [0xc3, 0xa9]);
  check(starts, fc.uint8Array({ maxLength: 40 }), (start, rest) => {
    const bytes = Buffer.from([...start, ...rest]);
    const { text, form } = decode(bytes);
    expect(encode(text, form).equals(bytes)).toBe(true);
  });
});

test("any value in meta.json gives a valid state or a finding with a line", () => {
  check(fc.constantFrom(...Object.keys(PYTHON_META)), fc.jsonValue({ maxDepth: 2 }), (key, value) => {
    const result = readMeta(JSON.stringify({ ...PYTHON_META, [key]: value }, null, 2), "demo");
    if (result.findings) expect(result.findings[0].line).toBeGreaterThan(1);
    else expect([typeof result.meta.title, Array.isArray(result.meta.blockers)]).toEqual(["string", true]);
  });
});

test("whatever a person types in the notes stays, and a second write changes nothing", () => {
  check(joined("- ", "word", "\n", "\r\n", "```", "<!--", "-->", "## Mine", "# ", "---", "  ", "> "), (notes) => {
    const [tasks, settings] = [readTasks(""), { retry_cap: 3, verify: [] }];
    const views = sectionViews({ id: "a", state: replay([]), events: [], tasks, requirements: "", settings });
    const once = writeHandoff(readHandoff(`# H\n\n## Notes For Next Session\n${notes}\n`), views, "abc");
    expect(once).toContain(notes);
    expect([...readHandoff(once).sections.keys()]).toEqual([...REQUIRED_SECTIONS, "Decisions", "Checkpoint History"]);
    expect(writeHandoff(readHandoff(once), views, "abc")).toBe(once);
  });
});

test("settling a conflict never loses a line that either side added", () => {
  const lines = (side) =>
    fc.uniqueArray(fc.constantFrom("- a", "- b", `- ${side}1`, `${side} prose`, `- [ ] T1 ${side}`));
  check(lines("our"), lines("their"), fc.constantFrom(null, "top\n- a\n", "top\n- gone\n"), (ours, theirs, base) => {
    const text = ["top", "<<<<<<< HEAD", ...ours, "=======", ...theirs, ">>>>>>> other", ""].join("\n");
    const settled = mergeProse({ ...sidesOf(text), base }).text.split("\n");
    expect(settled).toEqual(expect.arrayContaining([...ours, ...theirs].filter((line) => line !== "- a")));
  });
});

test("a brief never passes its budget, and the urgent parts come in the opening", () => {
  const lines = fc.array(
    fc
      .tuple(fc.constantFrom("x", "図", "😀"), fc.integer({ min: 1, max: 3000 }))
      .map(([unit, count]) => `- ${unit.repeat(count)}`),
    { minLength: 1, maxLength: 12 },
  );
  check(fc.array(lines, { minLength: 5, maxLength: 5 }), fc.integer({ min: 500, max: 9000 }), (contents, budget) => {
    const sections = contents.map((each, index) => ({
      title: `S${index}`,
      lines: each,
      share: 700,
      rest: "elsewhere",
      rank: 4 - index,
      urgent: index > 2,
    }));
    const brief = layOutBrief(["# title", "Verdict: fresh"], sections, budget);
    expect(Buffer.byteLength(brief)).toBeLessThanOrEqual(budget);
    expect(Buffer.from(brief).subarray(0, 2000).toString()).toContain("## S4\n- ");
  });
});
