import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Outcome, usageError } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { maskerFor } from "../../base/masking/credentials.js";
import { encode, PLAIN } from "../../base/text/encoding.js";
import { hasText } from "../../base/text/text.js";
import { timestamp } from "../../base/text/time.js";
import { isOthersRule } from "../../spec/journal/events/retire.js";
import { noteId } from "../../spec/journal/note-id.js";
import { checkChoice } from "../../spec/schema/choices.js";
import type { NoteEvent, RetireEvent } from "../../spec/schema/shapes.js";
import { openSpec } from "../../store/read/choose-spec.js";
import { type Spec, writable } from "../../store/read/read-spec.js";
import type { SpecInput } from "../../store/read/summary.js";
import { withLocalLock } from "../../store/workspace/local.js";
import { checkNotHidden } from "../../store/workspace/sparse.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { type Decision, updateSpec } from "../../store/write/commit.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { recordName, recordText, withTerm } from "./lasting-notes.js";
import { retirement, settingRule } from "./rules.js";

type NoteKind = NoteEvent["as"] | "rule";

export const NOTE_KINDS: readonly NoteKind[] = ["decision", "rule", "term", "adr", "out-of-scope"];

export interface NoteInput extends SpecInput {
  /** Needed unless `retire` is given. */
  text?: string;
  /** Default: a decision. The handoff carries decisions and rules. The others are filed outside the spec, to outlive it. */
  as?: NoteKind;
  /** The id of a rule or a decision that no longer holds. */
  retire?: string;
}

export interface Note {
  id: string;
  as: NoteKind;
  /** The file that it was written to, from the root. */
  path: string;
  /** The id of the rule or the decision, for `retire`. */
  note?: string;
  /** The text that no longer holds. */
  retired?: string;
}

export async function note(workspace: Workspace, input: NoteInput): Promise<Outcome<Note>> {
  const { text, as = "decision", retire } = input;
  checkValueSizes(input);
  checkChoice("kind of note", as, NOTE_KINDS);
  if (retire !== undefined && text !== undefined)
    throw usageError("--retire takes no text", "retire the old note, and then record the new one");
  if (retire !== undefined) return retireNote(workspace, input.id, retire);
  if (!hasText(text)) throw usageError("the note is empty", 'specctl note "What was decided, and why"');
  const first = writable(await openSpec(workspace, input.id));
  const { id } = first;
  const stored = maskerFor(workspace.env)(text);
  if (as === "decision" || as === "rule") {
    const decide = (spec: Spec): Decision =>
      as === "rule" ? settingRule(spec, text, stored) : { events: [{ event: "note", as, text }] };
    const { spec, warnings } = await updateSpec(workspace, id, decide, first);
    return { data: { id, as, path: `${spec.path}/handoff.md`, note: noteId(as, stored) }, warnings };
  }
  // A slash keeps this lock's name apart from every spec's.
  const path = await withLocalLock(workspace, "lasting/notes", () => file(workspace, id, as, stored));
  const { warnings } = await updateSpec(workspace, id, () => ({ events: [{ event: "note", as, text, path }] }));
  return { data: { id, as, path }, warnings };
}

async function retireNote(workspace: Workspace, id: string | undefined, reference: string): Promise<Outcome<Note>> {
  const { spec, events, warnings } = await updateSpec(workspace, id, (spec) => ({
    events: [retirement(spec, reference)],
  }));
  const retired = events[0] as RetireEvent;
  const { as, text } = retired;
  if (as === "rule" && isOthersRule(spec, retired))
    warnings.push({
      code: "others_rule",
      message: "someone else set that rule, so the next brief says that you retired it",
    });
  return {
    data: { id: spec.id, as, path: `${spec.path}/handoff.md`, note: noteId(as, text), retired: text },
    warnings,
  };
}

async function file(
  workspace: Workspace,
  spec: string,
  kind: Exclude<NoteKind, "decision" | "rule">,
  text: string,
): Promise<string> {
  const { root, now } = workspace;
  const home = { term: "CONTEXT.md", adr: "docs/adr", "out-of-scope": ".out-of-scope" }[kind];
  await checkNotHidden(workspace, [join(root, home)]);
  const write = async (path: string, content: string | Buffer): Promise<string> => {
    await writeAtomically(root, join(root, path), content);
    return path;
  };
  if (kind === "term") {
    const context = readText(root, join(root, home));
    return write(home, encode(withTerm(context?.text ?? "", text), context?.form ?? PLAIN));
  }
  const facts = { date: timestamp(now()).slice(0, 10), spec };
  if (kind === "adr") {
    const numbers = readFolder(root, join(root, home)).map(({ name }) =>
      Number(/^(?:adr-?)?(\d{1,6})\D/i.exec(name)?.[1] ?? 0),
    );
    const number = Math.max(0, ...numbers) + 1;
    return write(
      `${home}/${String(number).padStart(4, "0")}-${recordName(text)}.md`,
      recordText(text, { status: "accepted", ...facts }, `${number}. `),
    );
  }
  let path = `${home}/${recordName(text)}.md`;
  for (let count = 2; existsSync(join(root, path)); count++) path = `${home}/${recordName(text)}-${count}.md`;
  return write(path, recordText(text, { status: "rejected", ...facts }));
}
