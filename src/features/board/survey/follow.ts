import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage } from "../../../base/errors/errors.js";
import { MINUTE } from "../../../base/text/time.js";
import type { Workspace } from "../../../store/workspace/workspace.js";
import { SpecWatcher } from "../../watch/index.js";
import { Survey } from "./survey.js";

export interface Following {
  survey: Survey;
  close(): Promise<void>;
}

const PULSE_MS = 2000;
/** In a large repository the pulse slows down, so that asking git takes no more than a tenth of the time. */
const REST_PER_WORK = 9;

/**
 * A survey that keeps itself current. Specs are watched. Code, claims, jobs and the clock are looked at on a pulse:
 * watching a whole repository would cost more, and git knows best what counts as its code.
 */
export async function follow(workspace: Workspace, onChange: () => void): Promise<Following> {
  let survey: Survey | undefined;
  const watcher = new SpecWatcher(workspace, async (ids) => {
    await survey?.reread(ids);
    onChange();
  });
  try {
    await watcher.open();
    survey = await Survey.read(workspace);
  } catch (error) {
    await watcher.close();
    throw error;
  }
  const stop = new AbortController();
  const beating = pulse(survey, onChange, stop.signal);
  return {
    survey,
    async close() {
      stop.abort();
      await Promise.all([beating, watcher.close()]);
    },
  };
}

async function pulse(survey: Survey, onChange: () => void, signal: AbortSignal): Promise<void> {
  const { workspace } = survey;
  let [judged, lastError] = ["", ""];
  while (!signal.aborted) {
    let rest = PULSE_MS;
    try {
      const began = performance.now();
      const minute = Math.floor(workspace.now().getTime() / MINUTE);
      const circumstances = [await survey.readCode(), survey.activityDigest(), minute].join();
      rest = Math.max(rest, (performance.now() - began) * REST_PER_WORK);
      if (circumstances !== judged) {
        await judgeInView(survey, onChange, signal);
        judged = circumstances;
        rest = Math.max(rest, performance.now() - began);
      }
    } catch (error) {
      if (errorMessage(error) !== lastError)
        workspace.report(`warning: the board may be behind: ${errorMessage(error)}`);
      lastError = errorMessage(error);
    }
    await sleep(rest, undefined, { signal }).catch(() => {});
  }
}

/** Verdicts show as they come, where there are so many that it takes a while. */
async function judgeInView(survey: Survey, onChange: () => void, signal: AbortSignal): Promise<void> {
  const progress = setInterval(onChange, PULSE_MS);
  await survey.judge(signal).finally(() => clearInterval(progress));
  onChange();
}
