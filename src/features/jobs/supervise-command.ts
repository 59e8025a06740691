import { readFileSync } from "node:fs";
import { SpecctlError, toFailure } from "../../base/errors/errors.js";
import { command } from "../../cli/kit/define-command.js";
import type { StepRequest } from "./request.js";
import type { Reply } from "./supervisor/detach.js";
import { withInterrupts } from "./supervisor/interrupts.js";
import { superviseStep } from "./supervisor/supervise.js";

export const superviseCommand = command({
  usage: "__supervise",
  summary: "Run the step on standard input, for run --detach",
  examples: ["specctl run --step migrate --detach -- ./migrate.sh"],
  streams: true,
  async run(workspace, _: object, { host }) {
    process.on("SIGHUP", () => {});
    let replied = false;
    const reply = (message: Reply): void => {
      try {
        if (!replied) host.stdout.write(`${JSON.stringify(message)}\n`);
      } catch {
        // The caller has gone, which is what a detached job is for.
      }
      replied = true;
    };
    try {
      // In a sandbox, Node can't tell what kind of file its input is, and gives an empty stream.
      const request = JSON.parse(readFileSync(0, "utf8")) as StepRequest;
      reply(
        await withInterrupts(["SIGINT", "SIGTERM"], (signal) =>
          superviseStep(workspace, request, { detached: true, signal, onStart: reply }),
        ),
      );
    } catch (error) {
      reply({ refusal: { ...toFailure(error), data: error instanceof SpecctlError ? error.data : undefined } });
    }
    return { data: {}, warnings: [] };
  },
});
