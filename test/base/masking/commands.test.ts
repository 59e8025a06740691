import { expect, test } from "vitest";
import { couldStandFor, maskCommand, maskCommandLine, portable } from "../../../src/base/masking/commands.js";

const words = (line) => line.split("|");

test.each([
  ["deploy|--password|two words|--fast", "deploy|--password|#|--fast"],
  ["deploy|--db-password=two words", "deploy|--db-password=#"],
  ["deploy|-token|abc", "deploy|-token|#"],
  ["deploy|--api-key|-abc", "deploy|--api-key|#"],
  ["env|PGPASSWORD=a b|psql", "env|PGPASSWORD=#|psql"],
  ["env|MYSQL_PWD=abc|mysql", "env|MYSQL_PWD=#|mysql"],
  ["sh|-c|TOKEN=abc ./deploy --secret 'a b' now", "sh|-c|TOKEN=# ./deploy --secret '#' now"],
  ["curl|-u|me:a b|https://example.invalid", "curl|-u|me:#|https://example.invalid"],
  ["sh|-c|curl -su me:abc example.invalid", "sh|-c|curl -su me:# example.invalid"],
  ["curl|-H|Authorization: Bearer abc|-H|X-Api-Key: abc", "curl|-H|Authorization: Bearer #|-H|X-Api-Key: #"],
  ['curl|-d|{"user":"me","password":"abc"}', 'curl|-d|{"user":"me","password":"#"}'],
  ["psql|postgres://me:abc@db/app", "psql|postgres://me:#@db/app"],
  ["mysql|-P3306|-pabc|app", "mysql|-P3306|-p#|app"],
  ["sshpass|-p|abc|ssh|-p|22", "sshpass|-p|#|ssh|-p|22"],
  ["docker|login|-u|me|-p|abc", "docker|login|-u|me|-p|#"],
  ["redis-cli|-a|abc|ping", "redis-cli|-a|#|ping"],
  ["aws|configure|set|aws_secret_access_key|abc", "aws|configure|set|aws_secret_access_key|#"],
  ["deploy|--password|x", "deploy|--password|#"],
  ["deploy|--password|changeme", "deploy|--password|#"],
  ["sh|-c|PGPASSWORD=abc psql", "sh|-c|PGPASSWORD=# psql"],
  ["docker|run|-e|DB_PASS=abc|app", "docker|run|-e|DB_PASS=#|app"],
  ["curl|-H|Cookie: a=b; c=d", "curl|-H|Cookie: #"],
  ["deploy|--with|filled-in", "deploy|--with|#"],
])("%s is masked", (typed, stored) => {
  expect(maskCommand(words(typed), { DEPLOY_TOKEN: "filled-in" })).toEqual(words(stored.replaceAll("#", "[redacted]")));
});

test.each([
  "mkdir|-p|out",
  "deploy|--password-file|secret.txt|--max-tokens|500|--bypass|cache",
  "deploy|--no-password|--fast",
  "mysql|-p|app",
  "infer|max_token=4096|--multi-pass=auto|http://localhost:5173#/@me",
  "python|-c|Client(api_key=api_key)",
  "echo|Unexpected token: 'export'",
  "grep|-q|DB_PASSWORD=changeme|app.env",
  'sh|-c|deploy --token "$TOKEN" && TOKEN=$OTHER deploy',
  "npm|test|--|auth||token|src",
])("%s stays as it is", (typed) => {
  expect(maskCommand(words(typed), { OLDPWD: "deploy" })).toEqual(words(typed));
});

const ENV = { DEPLOY_TOKEN: "filled-in", POSTGRES_PASSWORD: "postgres", TOKEN_LIMIT: "100000", PWD: "/code/app1x" };

test.each([
  ["deploy --password x filled-in", "deploy --password # #"],
  ["deploy --password='a b' && ls", "deploy --password='#' && ls"],
  ["PGPASSWORD=abc psql", "PGPASSWORD=# psql"],
  ["cd app && CI=1 API_TOKEN=abc ./deploy", "cd app && CI=1 API_TOKEN=# ./deploy"],
  ["grep -q a f; export DB_PASS=abc", "grep -q a f; export DB_PASS=#"],
  ['sh -c "MYSQL_PWD=abc mysql"', 'sh -c "MYSQL_PWD=# mysql"'],
  ["docker run -e DB_PASSWORD=abc app", "docker run -e DB_PASSWORD=# app"],
  ["docker login -u me -p abc", "docker login -u me -p #"],
  ["curl -H 'X-Api-Key: k3j4h5g6' host", "curl -H 'X-Api-Key: #' host"],
  ["psql postgres://me:abc@db/app", "psql postgres://me:#@db/app"],
])("the shell line %s is masked", (typed, stored) => {
  expect(maskCommandLine(typed, ENV)).toBe(stored.replaceAll("#", "[redacted]"));
});

test.each([
  '! grep -q "DB_PASSWORD=changeme" app.env',
  '! grep -q "DB_PASSWORD=hunter2x" app.env',
  "! grep -e DB_PASSWORD=hunter2x app.env",
  "grep -q 'token: ' f",
  "mycli --help | grep -q -- --password usage",
  "pytest -k password",
  "pytest -k login -p no:cacheprovider",
  "cargo test mongo -p storage",
  'mycli --token "$TOKEN" --password "$(cat pw)" --api-key=$key',
  "mycli --password-stdin < pw",
  "mycli --password 2>&1",
  "psql -U postgres --password -h db",
  "PGPASSWORD=postgres psql -c 'select 100000' /code/app1x",
  "JWT_SECRET=test-secret npm test",
  "MAX_TOKEN=4096 lexer --token IDENT",
  "curl -H 'Authorization: Bearer invalid' -u admin:wrong localhost",
  `curl -d '{"password":"short"}' localhost`,
  "node -e 'connect(password=pw)'",
  "docker run --name mysql -p3306:3306 mysql",
  "docker build --secret id=npm,src=.npmrc .",
])("the shell line %s stays as it is", (line) => expect(maskCommandLine(line, ENV)).toBe(line));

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
