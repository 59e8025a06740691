import { transcript } from "../support/transcript.js";

const SPEC = "specs/active/s";
const INIT = '~ specctl init s --title "Export"';
const TWO_TASKS = `${INIT}
  ~ specctl task add "Write the encoder" --verify "test -s csv.js" --file csv.js
  ~ specctl task add "Page the query" --verify "test -s page.js" --file page.js`;
const CHECKPOINT = "~ specctl checkpoint --type done --completed Plan --evidence Read";
const put = (name, text) => `printf -- '${text.replaceAll("\n", "\\n")}' > ${SPEC}/${name}`;
const each = (count, line) =>
  Array.from({ length: count }, (_, n) => `~ ${line.replace("$n", n + 1)} > /dev/null`).join("\n");

const STOPS = {
  "a second spec": `${INIT}
    ${CHECKPOINT} --next "Write the encoder"
    ~ specctl init other --title Other
    specctl task add "x"
    specctl hook start --host claude < /dev/null`,
  "a claimed task": `${TWO_TASKS}
    ~ specctl task next --claim
    specctl resume
    specctl task next
    ~ specctl task next --claim`,
  "a finished next action": `${TWO_TASKS}
    ${CHECKPOINT} --next "Write the encoder in csv.js"
    echo one > csv.js
    ~ specctl task done T1
    specctl resume
    echo two > page.js
    ~ specctl task done T2
    specctl resume`,
  "no checkpoint yet": `${TWO_TASKS}
    echo one > csv.js
    ~ specctl task done T1
    cat ${SPEC}/handoff.md`,
  "a half written task": `${TWO_TASKS}
    ~ specctl task add "Add the route" --verify "grep -q done route.js" --file route.js
    ${CHECKPOINT} --next "Write the encoder"
    echo one > csv.js; echo two > page.js
    ~ specctl task done T1 --claim
    ~ specctl task done T2 --claim
    echo half > route.js
    specctl resume
    ~ specctl task done T3
    specctl resume`,
  "a finished batch": `${TWO_TASKS}
    ~ specctl task add "Announce it" --batch B2
    ~ specctl task add "Remove the old export" --batch B2
    echo one > csv.js; echo two > page.js
    ~ specctl task done T1
    specctl task done T2
    specctl resume`,
  "a gate ahead": `${INIT}
    ${put("tasks.md", "- [ ] T1 Write the migration\n\nGATE: Finance agrees the columns\n\n- [ ] T2 Deploy to production\n")}
    ${CHECKPOINT} --next "Deploy the export to production"
    specctl resume
    specctl status
    specctl list
    cat ${SPEC}/handoff.md
    ~ specctl task done T1 --evidence Reviewed
    ~ specctl gate approve --actor finance
    specctl resume`,
  "a goal with limits": `${TWO_TASKS}
    ${put("requirements.md", "# Export\n\n## Goal\nFinance can export invoices as CSV.\n\n## Scope\nOut:\n- PDF\n\n## Constraints\n- Never add a dependency.\n")}
    specctl resume`,
  "an old rule": `${TWO_TASKS}
    ~ specctl note "never push to main"
    specctl note "Never edit the ledger" --as rule
    ${each(14, 'specctl note "Column $n keeps the name and the order that the ledger gives it"')}
    specctl resume
    specctl note --retire "$(specctl status | sed -n 's/^rule: \\([^ ]*\\).*/\\1/p')"`,
  "an old dead end": `${TWO_TASKS}
    ~ specctl checkpoint --type failed --failure "The encoder can't use split" --cause "Fields hold commas" --next "Look at the login"
    ${each(16, 'specctl checkpoint --type failed --failure "Login attempt $n times out" --next "Write the encoder"')}
    specctl resume`,
  "an edited requirement": `${INIT}
    ${put("requirements.md", "## Goal\nExport invoices.\n\n### Requirement 1\n1. Dates are in UTC\n2. Sums are in cents\n")}
    ${put("tasks.md", "- [ ] 1. Format dates\n  - _Requirements: 1.1_\n- [ ] 2. Format sums\n  - Round half to even\n  - _Requirements: 1.2_\n")}
    ~ specctl task done 1 --evidence Reviewed
    ${CHECKPOINT} --next "Task 2, starting with negative sums"
    perl -pi -e 's/UTC/local time/' ${SPEC}/requirements.md
    specctl resume`,
  "what a person added": `${TWO_TASKS}
    ${CHECKPOINT} --next "Write the encoder"
    printf '\\n## From the reviewer\\nKeep the old endpoint alive.\\n' >> ${SPEC}/handoff.md
    printf '\\n### Batch B2\\n- [ ] T9 Tell the auditors\\n' >> ${SPEC}/tasks.md
    perl -pi -e 's/Page the query/Page the query by id/' ${SPEC}/tasks.md
    specctl resume
    perl -0pi -e 's/(Next Exact Action\\n\\n)- .*/$1- Ask finance first/' ${SPEC}/handoff.md
    specctl status`,
  "many files elsewhere": `${TWO_TASKS}
    echo one > csv.js
    ~ specctl task done T1
    ${CHECKPOINT} --next "Page the query"
    mkdir -p apps/admin; for n in $(seq 300); do echo $n > apps/admin/$n.js; done; echo more >> csv.js
    specctl resume`,
  "an optional subtask": `${INIT}
    ${put("tasks.md", "- [x] 1. Core\n  - [ ]* 1.1 Extra\n- [ ] 2. Deploy\n")}
    specctl resume
    specctl task next
    specctl resume --task 1.1`,
  "a parent left over": `${INIT}
    ${put("tasks.md", "- [ ] 1. API\n- [x] 1.1 In\n- [x] 1.2 Out\n")}
    specctl resume
    specctl task next`,
};

for (const [name, script] of Object.entries(STOPS))
  transcript(`interruptions/${name.replaceAll(" ", "-")}`, {}, script);
