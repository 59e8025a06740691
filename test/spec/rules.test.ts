import { expect, test } from "vitest";
import { readTime } from "../../src/base/text/time.js";
import { isFiller } from "../../src/spec/lifecycle/next-action.js";
import { checkNewId } from "../../src/spec/lifecycle/spec-id.js";

test.each([
  "",
  " ",
  "…",
  "continue",
  "Keep going!",
  "Working on it…",
  "in progress",
  "TBD",
  "n/a",
  "Continue with the next task",
  "go on",
  "继续",
  "<next action>",
])("%j is filler", (text) => expect(isFiller(text)).toBe(true));

test.each(["Continue the import at row 400", "写测试", "T4", "Ship", "Do A", "Resume the upload"])(
  "%j is a next action",
  (text) => expect(isFiller(text)).toBe(false),
);

test.each(["", "-a", ".a", "a b", "a/b", "..", "a.", "CON", "nul.txt", "x".repeat(101)])("%j is not a new id", (id) =>
  expect(() => checkNewId(id)).toThrow(/can't be a spec id/),
);

test.each(["a", "図書", "हिंदी", "v1.2_x-y", "x".repeat(100)])("%j is a new id", (id) =>
  expect(() => checkNewId(id)).not.toThrow(),
);

test.each([
  "2026-03-01T09:30:00Z",
  "2026-03-01 09:30",
  "2026-03-01T11:30:00.120+02:00",
  "20260301T093000Z",
  "2026/03/01 9:30:00 AM UTC",
  "2026-03-01t04:30:00-0500",
])("%s is the same time", (text) => expect(readTime(text)).toBe("2026-03-01T09:30:00Z"));

test.each(["01/03/2026", "2026-13-01", "2026-02-30", "yesterday"])("%s is not guessed at", (text) =>
  expect(readTime(text)).toBeNull(),
);
