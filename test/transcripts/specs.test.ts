import { pythonFiles } from "../support/python.js";
import { transcript } from "../support/transcript.js";

transcript(
  "lifecycle",
  {},
  `
  specctl list
  specctl init export --title "Export invoices" --kind implementation --deliverable "A CSV file"
  specctl init export --title Again
  specctl init "a b" --title Spaces
  ~ specctl task add "Write the encoder"
  specctl status
  specctl status --json
  specctl set-status --status completed
  specctl archive export
  specctl set-status --status completed --force --reason "Not needed"
  specctl archive export
  specctl list --all
  specctl note export "Too late"
  specctl restore export
  ~ specctl init billing --title "Rebuild billing"
  specctl init ledger --title Ledger --parent billing --after export | head -1
  specctl status billing
  specctl status
  specctl list --json
  specctl log export
  specctl log export --limit 1 --json
`,
);

transcript(
  "checkpoint",
  { "csv.js": "one\n" },
  `
  ~ specctl init export --title "Export invoices"
  ~ specctl task add "Write the encoder" --verify "grep -q two csv.js" --file csv.js
  specctl checkpoint --type done --next continue
  specctl checkpoint --type done --next "Test the encoder" --strict
  specctl checkpoint --type done --task T1 --next "Test the encoder"
  echo two > csv.js
  specctl checkpoint --type done --task T1 --file csv.js --decision "Quote only where needed" --key first --next "Test the encoder"
  specctl checkpoint --type done --key first --next "Test the encoder"
  specctl checkpoint --type blocked --blocker "No access to the bucket" --batch B2 --next "Ask for access"
  specctl checkpoint --type failed --failure "Rows repeat" --cause "OFFSET shifts" --correction "Page by id" --next "Page by id" --json
  specctl note "Page by id, with --password=hunter22"
  specctl note "Ledger: the record that totals must match" --as term
  specctl note "Use CSV. Finance asked for it" --as adr
  specctl note "Excel files" --as out-of-scope
  specctl log
`,
);

transcript(
  "handoff",
  {},
  `
  ~ specctl init export --title "Export invoices"
  ~ specctl task add "Write the encoder"
  ~ specctl checkpoint --type blocked --blocker "No access" --completed "# Not a heading" --next "Ask for access"
  cat specs/active/export/handoff.md
  # A person edits all three documents.
  sed -i 's/^- Ask for access/- Use the staging bucket/; s/^- No access/- None/' specs/active/export/handoff.md
  printf '\\n## Mine\\nThe ledger closes on the third.\\n' >> specs/active/export/handoff.md
  sed -i 's/\\[ \\] T1/[x] T1/' specs/active/export/tasks.md
  sed -i 's/"Export invoices"/"Export all invoices"/' specs/active/export/meta.json
  specctl validate
  specctl resume
  specctl note "Staging will do"
  specctl checkpoint --type done --completed Uploaded --evidence Seen --next "Tell finance"
  specctl log
`,
);

transcript(
  "crash",
  {},
  `
  ~ specctl init export --title "Export invoices"
  ~ specctl task add "Write the encoder"
  git add -A && git commit -qm Plan
  ~ specctl checkpoint --type done --task T1 --evidence Seen --next "Tell finance"
  # As if it was killed after the journal was written, and another write was cut short.
  git checkout -q specs/active/export/*.md specs/active/export/meta.json && printf '{"id":"ab' >> specs/active/export/journal.jsonl
  specctl status
  specctl validate
  specctl doctor
  specctl doctor --fix
  echo '{"a":1,,}' > specs/active/export/meta.json && rm specs/active/export/design.md
  specctl list
  specctl resume
  specctl validate --json
  specctl repair --dry-run
  specctl repair
  specctl repair
`,
);

transcript(
  "merge",
  {},
  `
  ~ specctl init export --title "Export invoices"
  ~ specctl task add "Write the encoder"
  ~ specctl task add "Upload the file"
  git add -A && git commit -qm Plan && git switch -qc side
  ~ specctl checkpoint --type done --task T1 --evidence Seen --decision "Quote always" --next "Upload the file"
  echo "From the side." >> specs/active/export/notes.md && git commit -qam Side && git switch -q main
  ~ specctl task add "Tell finance"
  ~ specctl checkpoint --type blocked --blocker "No access" --next "Ask for access"
  echo "From main." >> specs/active/export/notes.md && git commit -qam Main
  git merge side > /dev/null; git status --short
  specctl resume
  specctl repair
  git commit -qam Merge
  specctl resume
  specctl task list
  specctl validate --strict
`,
);

transcript(
  "python",
  pythonFiles(),
  `
  +60
  specctl status
  specctl resume
  specctl validate
  specctl log --limit 2
  sed -i 's/^- Load shelf 8/- Load shelf 9/' specs/active/demo/handoff.md
  specctl note "The first write migrates it"
`,
);
