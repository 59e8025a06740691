import { expect, test } from "vitest";
import { exposuresIn, maskCredentials } from "../../src/base/masking/credentials.js";
import { readTime } from "../../src/base/text/time.js";
import { isFiller } from "../../src/spec/lifecycle/next-action.js";
import { checkNewId } from "../../src/spec/lifecycle/spec-id.js";
import { AWS_KEY, GITHUB_TOKEN } from "../support/secrets.js";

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

test.each([
  [`use ${GITHUB_TOKEN} here`, "use [redacted] here"],
  [`id=${AWS_KEY}`, "id=[redacted]"],
  ["postgres://app:s3cr@t@db/main", "postgres://app:[redacted]@db/main"],
  ["Authorization: Bearer abc123def456", "Authorization: Bearer [redacted]"],
  ['curl -d "{\\"password\\":\\"hunter2abc\\"}"', 'curl -d "{\\"password\\":\\"[redacted]\\"}"'],
  [`AWS_SECRET_ACCESS_KEY=/${"Jal3".repeat(9)}`, "AWS_SECRET_ACCESS_KEY=[redacted]"],
  ["SECRET_KEY_BASE=9f8e7d DB_PASS=hunter", "SECRET_KEY_BASE=[redacted] DB_PASS=[redacted]"],
  ["mysql -u app -phunter", "mysql -u app -p[redacted]"],
  ["?password=ab&cd12345&page=2", "?password=[redacted]&page=2"],
  ["https://u:pa/ss12345@host", "https://u:[redacted]@host"],
  ["DB_PASSWORD=hunter run", "DB_PASSWORD=[redacted] run"],
  ['{"api_key": "abcdef"}', '{"api_key": "[redacted]"}'],
  ["deploy --token x9y8z7w6", "deploy --token [redacted]"],
  [`a\n-----BEGIN RSA ${"PRIVATE"} KEY-----\nAAAA\n-----END RSA PRIVATE KEY-----\nb`, "a\n[redacted]\nb"],
])("%j is masked, once", (text, masked) => {
  expect(maskCredentials(text)).toBe(masked);
  expect(exposuresIn(masked)).toEqual([]);
});

test.each([
  "The token: expired",
  "TOKEN=$TOKEN",
  "max_tokens=4096",
  "pypi-trusted-publishing-step-1",
  "npm_config_registry_for_the_tests",
  "TOKEN=/run/secrets/token",
  "http://localhost:8080/@vite/client",
  "Bearer authentication",
  "task-list-with-a-very-long-name",
  "git@example.com:a/b.git",
  "react@18.2.0",
  "src/home/page.ts",
  "https://example.com/home/news",
])("%j exposes nothing", (text) => expect(exposuresIn(text)).toEqual([]));

test.each([
  ["see /home/dev/notes", "home path"],
  ["C:\\Users\\dev\\x", "home path"],
  ["ask dev@example.com", "e-mail address"],
])("%j is noticed", (text, kind) => expect(exposuresIn(text)).toEqual([kind]));
