import { expect, test } from "vitest";
import { couldStandFor, maskCommand, portable } from "../../../src/base/masking/commands.js";

const words = (line) => line.split("|");

test.each([
  ["deploy|--password|two words|--fast", "deploy|--password|#|--fast"],
  ["deploy|--db-password=two words", "deploy|--db-password=#"],
  ["deploy|-token|abc", "deploy|-token|#"],
  ["deploy|--api-key|-abc", "deploy|--api-key|#"],
  ["env|PGPASSWORD=a b|psql", "env|PGPASSWORD=#|psql"],
  ["env|MYSQL_PWD=abc|mysql", "env|MYSQL_PWD=#|mysql"],
  ["sh|-c|TOKEN=abc ./deploy --secret 'a b' now", "sh|-c|TOKEN=# ./deploy --secret # now"],
  ["curl|-u|me:a b|https://example.invalid", "curl|-u|me:#|https://example.invalid"],
  ["sh|-c|curl -su me:abc example.invalid", "sh|-c|curl -su me:# example.invalid"],
  ["curl|-H|Authorization: Bearer abc|-H|X-Api-Key: abc", "curl|-H|Authorization: #|-H|X-Api-Key: #"],
  ['curl|-d|{"user":"me","password":"abc"}', 'curl|-d|{"user":"me","password":"#"}'],
  ["psql|postgres://me:abc@db/app", "psql|postgres://me:#@db/app"],
  ["mysql|-P3306|-pabc|app", "mysql|-P3306|-p#|app"],
  ["sshpass|-p|abc|ssh|-p|22", "sshpass|-p|#|ssh|-p|22"],
  ["docker|login|-u|me|-p|abc", "docker|login|-u|me|-p|#"],
  ["redis-cli|-a|abc|ping", "redis-cli|-a|#|ping"],
  ["aws|configure|set|aws_secret_access_key|abc", "aws|configure|set|aws_secret_access_key|#"],
  ["deploy|--with|filled-in", "deploy|--with|#"],
])("%s is masked", (typed, stored) => {
  expect(maskCommand(words(typed), { DEPLOY_TOKEN: "filled-in" })).toEqual(words(stored.replaceAll("#", "[redacted]")));
});

test.each([
  "mkdir|-p|out",
  "deploy|--password-file|secret.txt|--max-tokens|500|--bypass|cache",
  "deploy|--no-password|--fast",
  "mysql|-p|app",
  'sh|-c|deploy --token "$TOKEN" && TOKEN=$OTHER deploy',
  "npm|test|--|auth||token|src",
])("%s stays as it is", (typed) => {
  expect(maskCommand(words(typed), { OLDPWD: "deploy" })).toEqual(words(typed));
});

test.each([
  ["/code/app/run.sh", "./run.sh"],
  ["/code/app-two/run.sh", "…/run.sh"],
  ["--out=/home/dev/dump", "--out=~/dump"],
  ["/home/other", "…/other"],
  ["cat /srv/data/a.csv > /dev/null", "cat …/a.csv > /dev/null"],
  ["C:\\Users\\dev\\run.exe", "…/run.exe"],
  ["dev@build-7:/srv/app", "…@…:…/app"],
  ["https://example.invalid/a/b s/a/b/ ./a/b", "https://example.invalid/a/b s/a/b/ ./a/b"],
])("%s is stored as %s", (word, stored) => {
  expect(portable(word, { root: "/code/app", home: "/home/dev", host: "build-7", login: "dev" })).toBe(stored);
});

test("a stored word stands for those that agree with what it shows", () => {
  const stored = "--token=[redacted] …/a.csv";
  const typed = ["--token=x /srv/a.csv", "--token=x /srv/b.csv", "--other=x /srv/a.csv"];
  expect(typed.map((word) => couldStandFor(stored, word))).toEqual([true, false, false]);
});
