import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { git, times, write } from "./workspaces.mjs";

const PACKAGES = { OpenSpec: ["@fission-ai/openspec", "openspec"], "Backlog.md": ["backlog.md", "backlog"] };
const TASKS = "- [x] 1.1 Read the rows\n- [ ] 1.2 Encode them\n- [ ] 1.3 Upload the file\n";

/** Installs the peers, gives each 1,000 small items, and returns their nearest commands as work to time. */
export function peerWork(parent) {
  const home = mkdtempSync(join(parent, "peers-"));
  const env = { OPENSPEC_TELEMETRY: "0", DO_NOT_TRACK: "1", CI: "true", XDG_CONFIG_HOME: home };
  write(home, "package.json", "{}");
  execSync(
    `npm install --no-audit --no-fund ${Object.values(PACKAGES)
      .map(([name]) => name)
      .join(" ")}`,
    { cwd: home, env: { ...process.env, ...env } },
  );

  const commandsOf = (peer, cwd, commands) => {
    const [name, bin] = PACKAGES[peer];
    const manifest = JSON.parse(readFileSync(join(home, "node_modules", name, "package.json"), "utf8"));
    const script = join(home, "node_modules", name, manifest.bin[bin]);
    return Object.entries(commands).map(([like, args]) => ({
      name: `${peer} ${manifest.version} \`${args}\`, like ${like}`,
      args: [script, ...args.split(" ")],
      cwd,
      env,
      foreign: true,
    }));
  };
  return [
    ...commandsOf("OpenSpec", openSpecProject(parent), {
      resume: "status --change c1 --json",
      list: "list --json",
      validate: "validate --all",
    }),
    ...commandsOf("Backlog.md", backlogProject(parent), {
      resume: "task 1 --plain",
      checkpoint: "task edit 1 --notes Done --plain",
      list: "task list --plain",
    }),
  ];
}

function openSpecProject(parent) {
  const root = mkdtempSync(join(parent, "openspec-"));
  write(root, "openspec/config.yaml", "schema: spec-driven\n");
  times(1000, (index) => {
    const folder = `openspec/changes/c${index}`;
    write(
      root,
      `${folder}/proposal.md`,
      "## Why\nFinance needs a month of invoices as one file, and copies them by hand today.\n\n## What Changes\n- Add an export\n",
    );
    write(root, `${folder}/tasks.md`, `## 1. Work\n${TASKS}`);
    write(
      root,
      `${folder}/specs/export/spec.md`,
      "## ADDED Requirements\n### Requirement: Export\nThe system SHALL export invoices.\n\n#### Scenario: A month\n- **WHEN** asked\n- **THEN** a file is made\n",
    );
  });
  return root;
}

function backlogProject(parent) {
  const root = mkdtempSync(join(parent, "backlog-"));
  write(
    root,
    "backlog/config.yml",
    'project_name: "bench"\nstatuses: ["To Do", "Done"]\nremote_operations: false\ncheck_active_branches: false\nauto_commit: false\n',
  );
  times(1000, (index) => {
    const matter = `id: task-${index + 1}\ntitle: Export ${index + 1}\nstatus: To Do\nassignee: []\ncreated_date: '2026-01-01'\nlabels: []\ndependencies: []`;
    write(
      root,
      `backlog/tasks/task-${index + 1} - Export.md`,
      `---\n${matter}\n---\n\n## Acceptance Criteria\n${TASKS}`,
    );
  });
  git(root, "init", "-q");
  return root;
}
