import type { Command } from "./command.js";

/** Commands by name. Each loads only when it is run. A name that begins with `__` is left out of the help. */
type Entries = Record<string, () => Promise<Command>>;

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
  "Long commands": {
    run: async () => (await import("./commands/run.js")).runCommand,
    jobs: async () => (await import("./commands/jobs.js")).jobsCommand,
    mode: async () => (await import("./commands/mode.js")).modeCommand,
    __supervise: async () => (await import("./commands/supervise.js")).superviseCommand,
  },
  Agents: {
    setup: async () => (await import("./commands/setup.js")).setupCommand,
    steering: async () => (await import("./commands/steering.js")).steeringCommand,
    mcp: async () => (await import("./commands/mcp.js")).mcpCommand,
    "hook start": async () => (await import("./commands/hook.js")).startCommand,
    "hook stop": async () => (await import("./commands/hook.js")).stopCommand,
    "hook end": async () => (await import("./commands/hook.js")).endCommand,
    completion: async () => (await import("./commands/completion.js")).completionCommand,
    __complete: async () => (await import("./commands/completion.js")).candidatesCommand,
  },
  "Import and search": {
    import: async () => (await import("./commands/import.js")).importCommand,
    lint: async () => (await import("./commands/lint.js")).lintCommand,
    search: async () => (await import("./commands/search.js")).searchCommand,
  },
  Watching: {
    watch: async () => (await import("./commands/watch.js")).watchCommand,
    board: async () => (await import("./commands/board.js")).boardCommand,
  },
};

export const COMMANDS = new Map(Object.values(SECTIONS).flatMap((entries) => Object.entries(entries)));
