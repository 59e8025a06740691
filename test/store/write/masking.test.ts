import { expect, test } from "vitest";
import { fingerprint } from "../../../src/base/text/text.js";
import { gitProject, HANDOFF, JOURNAL, META, project, SPEC, withSpec } from "../../support/project.js";
import { pythonEntry, pythonHandoff, pythonProject } from "../../support/python.js";
import { GITHUB_TOKEN } from "../../support/secrets.js";

const DONE = ["checkpoint", "--type", "done", "--next", "Add the retry test", "--evidence", "Seen"];
const ALLOW = "<!-- specctl: allow -->";
const privacy = ({ warnings }) => warnings.filter(({ code }) => code === "privacy").map(({ message }) => message);
const places = async (repo) =>
  (await repo.json("validate")).findings
    .filter(({ rule }) => rule === "privacy")
    .map(({ file, line }) => `${file.slice(SPEC.length + 1)}:${line}`);

test("what is no secret is stored as given, without a warning", async () => {
  const repo = await withSpec(project());
  for (const text of [
    "Unexpected token: 'export'",
    "max_token=4096",
    "--multi-pass=auto",
    "Client(api_key=api_key)",
    "Bearer authentication/authorization",
    "mysql dump, then cp -pr a b",
    "http://localhost:5173#/@me",
  ]) {
    expect((await repo.envelope("note", `See ${text}`)).warnings).toEqual([]);
    expect(repo.read(JOURNAL)).toContain(JSON.stringify(`See ${text}`));
  }
  expect(await places(repo)).toEqual([]);
});

test("placeholders in a document get no warning", async () => {
  const repo = await withSpec(project());
  repo.write(`${SPEC}/design.md`, "user@example.com\nJWT_SECRET=your-secret-key\ndb://[user]:[password]@host\n");
  for (const args of [DONE, ["resume"]]) expect(privacy(await repo.envelope(...args))).toEqual([]);
  expect(await places(repo)).toEqual([]);
});

test("what looks suspect is stored, and each write warns of it once", async () => {
  const repo = await withSpec(project());
  const text = "Log in with password=hunter2x";
  const typed = async (...args) => privacy(await repo.envelope(...args)).filter((each) => !each.includes("this line"));
  const warning = (holder) => [`${holder} holds a possible credential, and these files get committed`];
  expect(await typed("note", text)).toEqual(warning("the text"));
  expect(await typed("task", "add", text)).toEqual(warning("the text"));
  expect(await typed(...DONE, "--completed", text)).toEqual(warning("--completed"));
  expect(repo.read(HANDOFF)).toContain(text);
  repo.write("output", text);
  expect(await typed(...DONE, "--verify", "cat output")).toEqual(warning("a command's output"));
});

test("the value of a secret variable reaches no file", async () => {
  const [repo, secret] = [project(), "k3j4h5g6f7d8"];
  const env = { DEPLOY_TOKEN: secret, A_SECRET: "in_progress", PASSWORD: "password", TOKEN_LIMIT: "100000" };
  for (const args of [
    ["init", "demo", "--title", `Rotate ${secret}`],
    ["note", `Use ${secret} as the password, 100000 times`],
    ["note", `Keep ${secret}`, "--as", "rule"],
    ["note", `Drop ${secret}`, "--as", "adr"],
    ["task", "add", `Revoke ${secret}`],
    [...DONE, "--verify", "echo $DEPLOY_TOKEN", "--key", secret],
  ])
    expect(await repo.answer(args, { env })).toMatchObject({ code: 0 });
  expect(JSON.stringify(repo.contents())).not.toContain(secret);
  expect(repo.read(JOURNAL)).toContain("Use [redacted] as the password, 100000 times");
  expect((await repo.json(...DONE, "--key", secret)).repeated).toBe(true);
});

test("validate finds a secret in the journal once, and does not repeat it", async () => {
  const repo = await withSpec(project({ password: "a" }));
  await repo.checkpoint("--completed", "first\nSLOT", "--failure", "SLOT", "--file", "password");
  await repo.checkpoint("--completed", "second");
  repo.write(JOURNAL, repo.read(JOURNAL).replace("\\nSLOT", `\\n${GITHUB_TOKEN}`));
  expect(await places(repo)).toEqual([`journal.jsonl:${repo.read(JOURNAL).split(GITHUB_TOKEN)[0].split("\n").length}`]);
  expect(await repo.specctl("validate")).not.toContain(GITHUB_TOKEN);
});

test("a comment silences a line, and the copies of its value", async () => {
  const repo = await withSpec(project());
  await repo.specctl("note", "Log in with password=hunter_k3j4h5");
  repo.write(`${SPEC}/design.md`, "see /home/dev/a\n");
  expect(await places(repo)).toEqual(["design.md:1", expect.stringMatching(/^handoff/)]);
  expect(await repo.specctl("validate")).toContain(`add ${ALLOW} to the line`);
  repo.write(`${SPEC}/design.md`, `see /home/dev/a ${ALLOW}\n${ALLOW}\npassword=hunter_k3j4h5\n`);
  expect(await places(repo)).toEqual([]);
});

/** Earlier releases masked `max_token=4096`. A flag's password stands in for it, and is then renamed in every file. */
function asIfMaskedEarlier(repo, files) {
  for (const name of files) repo.write(name, repo.read(name).replaceAll("--password=", "max_token="));
}

test("history that an earlier release adopted and masked is not adopted again, nor taken for an edit", async () => {
  const text = "Try --password=4096";
  const repo = pythonProject({ title: text, next_action: text, blockers: [text] });
  const history = pythonEntry("2026-03-01T09:38:00Z", "done", text, `- blocker: ${text}\n`).repeat(2);
  repo.write(HANDOFF, pythonHandoff({ next: text, blockers: [text], history }));
  const documents = [HANDOFF, META].map((name) => [name, repo.read(name)]);
  await repo.specctl("note", "Page by id");
  // As after a crash between the journal and the documents.
  for (const [name, content] of documents) repo.write(name, content);
  asIfMaskedEarlier(repo, [HANDOFF, META, JOURNAL]);
  const before = repo.read(JOURNAL);
  expect(before).toContain("max_token=[redacted]");
  await repo.specctl("note", "Sort by name");
  expect(
    repo
      .read(JOURNAL)
      .slice(before.length)
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).event),
  ).toEqual(["note"]);
});

test("to type over a mask is an edit", async () => {
  const repo = await withSpec(project());
  await repo.checkpoint("--next", "Try --password=4096");
  asIfMaskedEarlier(repo, [META, JOURNAL]);
  repo.edit(META, "[redacted]", "4096");
  expect((await repo.json("status")).next_action).toBe("Try max_token=4096");
});

test("a key and a branch that an earlier release masked are still known", async () => {
  const repo = await withSpec(gitProject());
  repo.git("switch", "-qc", "max_token=4096");
  await repo.checkpoint("--key", "max_token=1024");
  const earlier = repo.read(JOURNAL).replace("max_token=1024", fingerprint("max_token=1024"));
  repo.write(JOURNAL, earlier.replaceAll("=4096", "=[redacted]"));
  expect((await repo.checkpoint("--key", "max_token=1024")).repeated).toBe(true);
  expect((await repo.json("resume")).verdict).toBe("fresh");
  repo.git("switch", "-q", "main");
  expect(await repo.specctl("resume")).toContain("git switch -- max_token=4096");
});
