import { escapeMarkdown, writeTitle } from "../../../base/markdown/escape.js";
import { clip } from "../../../base/text/text.js";
import type { EventDraft } from "../../../spec/journal/order.js";
import { fieldText } from "../../../spec/tasks/insert.js";
import type { FieldName } from "../../../spec/tasks/syntax.js";
import { writeWords } from "../../../spec/tasks/syntax.js";

export interface ListedTask {
  id: string;
  text: string;
  mark: " " | "-" | "x";
  optional?: boolean;
  /** How many of the tasks above it is nested in. */
  depth?: number;
  /** Never `verify`: another tool's prose must not become a command. */
  fields?: Partial<Record<Exclude<FieldName, "verify">, string>>;
  /** Lines for the reader, which are only for people. */
  remarks?: { status?: string; description?: string };
  /** The document that says more. */
  details?: string;
}

export interface ListedBatch {
  id: string;
  entries: (ListedTask | { gate: string })[];
}

const MAX_TEXT_BYTES = 4000;

/** A tasks.md for a tool whose own way of listing tasks is not one that we read. */
export function writeTaskList(title: string, batches: readonly ListedBatch[]): Buffer {
  const isOpen = ({ entries }: ListedBatch): boolean =>
    entries.some((entry) => "mark" in entry && entry.mark !== "x" && !entry.fields?.dropped);
  const current = batches.find(isOpen) ?? batches.at(-1);
  const lines = [
    `# Tasks: ${writeTitle(clip(title, MAX_TEXT_BYTES))}`,
    ...(current ? ["", "## Current Batch", "", `- batch_id: ${batchName(current)}`] : []),
    "",
    "## Work",
    ...batches.flatMap((batch) => ["", `### Batch ${batchName(batch)}`, "", ...batch.entries.flatMap(entryLines)]),
  ];
  const text = lines.join("\n").replace(/\n{3,}/g, "\n\n");
  return Buffer.from(`${text.trimEnd()}\n`);
}

function shown(text: string): string {
  return writeWords(clip(text, MAX_TEXT_BYTES));
}

/** Without markup, so that the heading and `batch_id` read back the same. */
function batchName({ id }: ListedBatch): string {
  return escapeMarkdown(clip(id.replace(/[`*#]/g, ""), 120));
}

function entryLines(entry: ListedBatch["entries"][number]): string[] {
  if ("gate" in entry) return ["", `GATE: ${shown(entry.gate)}`, ""];
  const fields = Object.entries({ ...entry.fields, ...entry.remarks, details: entry.details }).flatMap(
    ([name, value]) =>
      value ? `  - ${fieldText(name, name === "blocked_by" ? value : clip(value, MAX_TEXT_BYTES))}` : [],
  );
  const lines = [`- [${entry.mark}]${entry.optional ? "*" : ""} ${entry.id} ${shown(entry.text)}`, ...fields];
  return lines.map((line) => "  ".repeat(entry.depth ?? 0) + line);
}

/** Another tool's word that a task is done is no proof. */
export function taskEvent(action: "start" | "done", task: string, text?: string, at?: string): EventDraft {
  return { event: "task", at, action, task, text, ...(action === "done" && { proof: { task, level: "unverified" } }) };
}
