import type { Command } from "./command.js";
import { agentsEntries } from "./commands/agents-entries.js";
import { importsEntries } from "./commands/imports-entries.js";
import { jobsEntries } from "./commands/jobs-entries.js";
import { viewingEntries } from "./commands/viewing-entries.js";

/** Commands by name. Each loads only when it is run. A name that begins with `__` is left out of the help. */
export type Entries = Record<string, () => Promise<Command>>;

export const SECTIONS: Record<string, Entries> = {
  Specs: {
    init: async () => (await import("./commands/init.js")).initCommand,
    checkpoint: async () => (await import("./commands/checkpoint.js")).checkpointCommand,
    resume: async () => (await import("./commands/resume.js")).resumeCommand,
    status: async () => (await import("./commands/status.js")).statusCommand,
    list: async () => (await import("./commands/list.js")).listCommand,
    log: async () => (await import("./commands/log.js")).logCommand,
    note: async () => (await import("./commands/note.js")).noteCommand,
    "set-status": async () => (await import("./commands/lifecycle.js")).setStatusCommand,
    archive: async () => (await import("./commands/lifecycle.js")).archiveCommand,
    restore: async () => (await import("./commands/lifecycle.js")).restoreCommand,
  },
  Tasks: {
    "task list": async () => (await import("./commands/task-queue.js")).listCommand,
    "task next": async () => (await import("./commands/task-queue.js")).nextCommand,
    "task add": async () => (await import("./commands/task-changes.js")).addCommand,
    "task start": async () => (await import("./commands/task-changes.js")).startCommand,
    "task done": async () => (await import("./commands/task-done.js")).doneCommand,
    "task fail": async () => (await import("./commands/task-changes.js")).failCommand,
    "task drop": async () => (await import("./commands/task-changes.js")).dropCommand,
    "task reset": async () => (await import("./commands/task-changes.js")).resetCommand,
    "task discover": async () => (await import("./commands/task-discover.js")).discoverCommand,
    "dep add": async () => (await import("./commands/task-order.js")).depAddCommand,
    "dep rm": async () => (await import("./commands/task-order.js")).depRemoveCommand,
    "gate approve": async () => (await import("./commands/task-order.js")).approveCommand,
  },
  Health: {
    validate: async () => (await import("./commands/validate.js")).validateCommand,
    repair: async () => (await import("./commands/repair.js")).repairCommand,
    doctor: async () => (await import("./commands/doctor.js")).doctorCommand,
  },
  "Long commands": jobsEntries,
  Agents: agentsEntries,
  "Import and search": importsEntries,
  Watching: viewingEntries,
};

export const COMMANDS = new Map(Object.values(SECTIONS).flatMap((entries) => Object.entries(entries)));
