import { requireChoice } from "../../spec/schema/choices.js";
import { command } from "../kit/define-command.js";
import { complete } from "./candidates.js";
import { FILES, SCRIPTS, SHELLS } from "./scripts.js";

export const completionCommand = command({
  usage: "completion <shell>",
  summary: "Print the tab completion script for bash, zsh or fish",
  examples: [
    'eval "$(specctl completion bash)"',
    'eval "$(specctl completion zsh)"',
    "specctl completion fish > ~/.config/fish/completions/specctl.fish",
  ],
  run: async (_, input: { shell: string }) => {
    const shell = requireChoice("shell", input.shell, SHELLS);
    return { data: { shell, script: SCRIPTS[shell] }, warnings: [] };
  },
  present: ({ script }) => [script],
});

export const candidatesCommand = command({
  usage: "__complete -- <words...>",
  summary: "Answer a completion script",
  examples: ['specctl __complete -- task done ""'],
  run: async (workspace, { words }: { words: string[] }, { commands }) => ({
    data: await complete(workspace, commands, words),
    warnings: [],
  }),
  present: ({ candidates, files }) =>
    files ? [FILES] : candidates.map(({ value, description }) => `${value}\t${description}`),
});
