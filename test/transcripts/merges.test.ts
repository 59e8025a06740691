import { transcript } from "../support/transcript.js";

const [TASKS, HANDOFF, NOTES] = ["tasks.md", "handoff.md", "notes.md"].map((name) => `specs/active/s/${name}`);
const SHOW_TASKS = `sed -n '/^### Batch/,$p' ${TASKS}`;

/** Two branches from one commit, of which `theirs` is the later. */
const branches = (base, ours, theirs) => `
  ~ specctl init s --title S > /dev/null
  ${base}
  git add -A && git commit -qm Plan && git branch side
  ${ours}
  git commit -qam Ours && git switch -q side
  ${theirs}
  git commit -qam Theirs && git switch -q main`;

const REPAIRED = `
  git merge side > /dev/null; git diff --name-only --diff-filter=U
  ~ specctl repair
  git commit -qam Merge`;

/** A forge knows no merge attribute, so the journal conflicts too. */
const ON_A_FORGE = `echo '* merge=text' > .git/info/attributes; git merge side > /dev/null; rm .git/info/attributes`;

const ONE_TASK = '~ specctl task add "Write the parser" --verify "npm test"';
const NOTES_AND_ACTIONS = [
  ONE_TASK,
  '~ specctl checkpoint --type done --completed Lexer --evidence Seen --decision "Use tabs" --next "Parse the header"',
  `~ specctl task add "Upload the file" --verify true
  ~ specctl checkpoint --type done --task T2 --decision "Quote always" --next "Parse the rows"
  echo "Found on the side." >> ${NOTES}`,
];
const OUTCOME = `
  ~ specctl validate --strict
  ~ specctl task list
  awk '/^## / { shown = /Next Exact|Decisions/ } shown && NF' ${HANDOFF}; tail -n 1 ${NOTES}`;

const ROWS = {
  "one verify line on both sides": `${branches(
    "",
    `~ specctl task add "Parse rows" --verify "npm test" --file a.js
    ~ specctl task add "Check rows" --verify "npm test" --file b.js`,
    `~ specctl task add "Upload files" --verify "npm test" --file c.js
    ~ specctl task add "Sign files" --verify "npm test" --file d.js --blocked-by T1`,
  )}${REPAIRED}
  ${SHOW_TASKS}`,

  "an edited line that the other side adds": `${branches(
    ONE_TASK,
    `sed -i 's/npm test/npm run parser/' ${TASKS}`,
    '~ specctl task add "Upload the file" --verify "npm test"',
  )}${REPAIRED}
  ${SHOW_TASKS}`,

  "two code blocks": `${branches(
    `echo '# Notes' > ${NOTES}`,
    String.raw`printf '\n~~~sh\nset -e\nmake ours\nexit\n~~~\n' >> ${NOTES}`,
    String.raw`printf '\n~~~sh\nset -e\nmake theirs\nexit\n~~~\n' >> ${NOTES}`,
  )}${REPAIRED}
  cat ${NOTES}`,

  "finished and reworded": `${branches(
    '~ specctl task add "Write the parser" --verify true',
    "~ specctl task done T1",
    `sed -i 's/Write the parser/Read any CSV dialect/' ${TASKS}
    ~ specctl note "Dialects too"`,
  )}${REPAIRED}
  ~ specctl task list
  ~ specctl resume | grep -c 'ticked by hand'`,

  "a blocker and a later checkpoint": `${branches(
    '~ specctl task add "Write the parser" --verify true',
    '~ specctl checkpoint --type blocked --blocker "Legal has not approved" --next "Ask legal"',
    '~ specctl checkpoint --type done --task T1 --status completed --next "Announce the parser"',
  )}${REPAIRED}
  ~ specctl status
  ~ specctl finish
  ~ specctl checkpoint --type done --completed "Legal approved" --evidence "Their mail" --next "Announce the parser"`,

  "two actors in one checkout": `
  ~ specctl init s --title S > /dev/null
  printf -- '- [x] T1 Plan\\n- [ ] T2 Upload\\n- [ ] T3 Parse\\n' >> ${TASKS}
  ~ specctl task start T2 --actor a
  ~ specctl checkpoint --type blocked --blocker "No access to the bucket" --next "Ask for access" --actor a
  ~ specctl checkpoint --type done --task T3 --evidence Seen --next "Tidy the parser" --actor b
  ~ specctl status --actor b | tail -n 2
  ~ specctl task drop T2 --reason "No upload after all" --actor b
  ~ specctl status | tail -n 2`,

  "two proven tasks with one id": `${branches(
    "",
    `~ specctl task add "Parse rows" --verify true
    ~ specctl task done T1`,
    `~ specctl task add "Upload files" --verify "true && true"
    ~ specctl task done T1
    ~ specctl task add "Sign files" --blocked-by T1`,
  )}${REPAIRED}
  ~ specctl task list
  ${SHOW_TASKS}
  ~ specctl validate --strict`,

  "one note a side with the driver": `${branches(ONE_TASK, '~ specctl note "Use tabs"', '~ specctl note "Quote always"')}
  ~ specctl doctor | grep -i merge
  ~ specctl setup git --dry-run | grep -v __merge
  ~ specctl setup git
  git rebase -q main side; git status --short
  ${OUTCOME}
  ~ specctl setup git --remove`,

  "ours on a forge": `${branches(...NOTES_AND_ACTIONS)}
  ${ON_A_FORGE}; git checkout -q HEAD -- specs && git commit -qm Merge
  ~ specctl validate
  ~ specctl repair
  ${OUTCOME}`,

  "both on a forge": `${branches(...NOTES_AND_ACTIONS)}
  ${ON_A_FORGE}; sed -i '/^[<=>]\\{7\\}/d' specs/active/s/* && git commit -qam Merge
  ~ specctl status
  ~ specctl repair
  ${OUTCOME}`,
};

for (const [name, script] of Object.entries(ROWS)) transcript(`merges/${name.replaceAll(" ", "-")}`, {}, script);
