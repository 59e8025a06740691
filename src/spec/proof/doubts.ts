import { codeSpan } from "../../base/markdown/escape.js";
import { maskedExcerpt } from "../../base/masking/credentials.js";
import { fingerprint, someOf, withoutFormatting } from "../../base/text/text.js";
import type { RequirementText } from "../requirements/cited.js";
import { plainText } from "../requirements/statements.js";
import type { Doubt, Proof, Task } from "../schema/shapes.js";
import { isDone, type SpecTasks } from "../tasks/tasks.js";
import { commandHash, commandsOf, hashesOf, hasRun, standsFor } from "./commands.js";
import { isReworded, unrunLines } from "./level.js";

/** What the journal and tasks.md say against a task's proof, whatever its level. */
export function doubtsAbout(plan: SpecTasks, task: Task, defaults: readonly string[]): Doubt[] {
  const { proof, failed, regressed } = plan.state.tasks.get(task.id) ?? {};
  if (!proof && !failed && !plan.tasks.unrun.has(task)) return [];
  const { written, given } = commandsOf(plan, task, defaults);
  const present = [...written, ...given];
  const hashes = [...written.map(commandHash), ...(proof && given.length > 0 ? hashesOf(proof) : [])];
  const failures = [...(failed ?? [])];
  // On an open task, a command that was only given once is not missed yet.
  const replaced = failures.filter(
    ([hash, { command, wasWritten }]) =>
      !hashes.includes(hash) &&
      !(!wasWritten && written.some((own) => standsFor(command, own))) &&
      (wasWritten || isDone(task)),
  );
  const standing = failures.filter(([hash]) => hashes.includes(hash) && isDone(task) && !regressed);
  const unproven = proof?.commands?.length
    ? (proof.given ? written : task.verify).filter((command) => !hasRun(proof, command))
    : [];
  const unrun = unrunLines(plan, task, present);

  const spans = (commands: readonly string[]): string =>
    someOf(
      commands.map((command) => codeSpan(maskedExcerpt(command, 120))),
      3,
    );
  const failing = (entries: typeof failures): string => spans(entries.map(([, { command }]) => command));
  const doubts: [Doubt["code"], string | false | undefined][] = [
    [
      "proof_changed",
      replaced.length > 0 &&
        `its proof was ${present.length > 0 ? "changed" : "removed"} after it failed: ${failing(replaced)} failed${present.length > 0 ? `, and the proof is now ${spans(present)}` : ""}`,
    ],
    ["proof_failed", standing.length > 0 && `it was ticked by hand after ${failing(standing)} failed`],
    ["proof_not_run", unproven.length > 0 && `its proof has changed since it passed: ${spans(unproven)} was not run`],
    [
      "verify_not_command",
      unrun.length > 0 &&
        `line ${someOf(unrun.map(String))} of tasks.md looks like its proof, but was not run: write it as "- verify: \`command\`" under the task`,
    ],
    ["task_reworded", proof && isReworded(proof, task) && "it was reworded since its proof"],
  ];
  return doubts.flatMap(([code, message]) => (message ? { code, message } : []));
}

const DEFINITION = "done_definition";

/** What a task asks for besides its words, by label. Numbers, wrapping and emphasis are no part of it. */
export function hashesOfAsked(task: Task, cited: readonly RequirementText[]): Record<string, string> {
  const hash = (text: string): string => fingerprint(withoutFormatting(text)).slice(0, 8);
  const asked = cited.map(({ label, text }) => [label, hash(plainText(text).replace(label, ""))]);
  return Object.fromEntries([...asked, ...(task.done_definition ? [[DEFINITION, hash(task.done_definition)]] : [])]);
}

/** Where a task asks for something else than when it was proven. */
export function requirementDoubts({ cited = {} }: Proof, asked: Record<string, string>): Doubt[] {
  const lacking = (some: Record<string, string>, others: Record<string, string>): string[] =>
    Object.keys(some).filter((label) => !Object.values(others).includes(some[label] ?? ""));
  const news = lacking(asked, cited);
  const changed = news.length > 0 ? news : lacking(cited, asked).filter((label) => label !== DEFINITION);
  const labels = changed.map((label) => (label === DEFINITION ? "its definition of done" : `requirement ${label}`));
  const message = `what it asks for has changed since its proof: ${someOf(labels)}`;
  return changed.length > 0 ? [{ code: "requirement_changed", message }] : [];
}
