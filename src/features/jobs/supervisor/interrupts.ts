import { isatty } from "node:tty";
import { Interruption } from "../request.js";

/** Runs `work` with these signals turned into an abort, so that it can record how it ended. */
export async function withInterrupts<Result>(
  signals: readonly NodeJS.Signals[],
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const hear = (signal: NodeJS.Signals): void => {
    const typed = signal === "SIGINT" && [0, 1, 2].some(isatty);
    controller.abort(new Interruption(signal, typed));
  };
  for (const signal of signals) process.on(signal, hear);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of signals) process.off(signal, hear);
    // A shell leaves its script on Ctrl-C only if the command died of it. After any exit code it runs the next step.
    const { reason } = controller.signal;
    if (reason instanceof Interruption && reason.shared)
      process.once("exit", () => process.kill(process.pid, "SIGINT"));
  }
}
