import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Outcome, usageError } from "../../base/errors/errors.js";
import { checkValueSizes } from "../../base/errors/limits.js";
import { maskCredentials } from "../../base/masking/credentials.js";
import { encode, PLAIN } from "../../base/text/encoding.js";
import { hasText } from "../../base/text/text.js";
import { timestamp } from "../../base/text/time.js";
import { checkChoice } from "../../spec/schema/choices.js";
import type { NoteEvent } from "../../spec/schema/shapes.js";
import { openSpec } from "../../store/read/choose-spec.js";
import { writable } from "../../store/read/read-spec.js";
import type { SpecInput } from "../../store/read/summary.js";
import { withLocalLock } from "../../store/workspace/local.js";
import { checkNotHidden } from "../../store/workspace/sparse.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { updateSpec } from "../../store/write/commit.js";
import { readFolder, readText } from "../../system/files/read-file.js";
import { writeAtomically } from "../../system/files/write-file.js";
import { recordName, recordText, withTerm } from "./lasting-notes.js";

type NoteKind = NoteEvent["as"];

export const NOTE_KINDS: readonly NoteKind[] = ["decision", "term", "adr", "out-of-scope"];

export interface NoteInput extends SpecInput {
  text: string;
  /** Default: a decision, which the handoff carries forward. The others are filed outside the spec, to outlive it. */
  as?: NoteKind;
}

export interface Note {
  id: string;
  as: NoteKind;
  /** The file that it was written to, from the root. */
  path: string;
}

export async function note(workspace: Workspace, input: NoteInput): Promise<Outcome<Note>> {
  const { text, as = "decision" } = input;
  checkValueSizes(input);
  checkChoice("kind of note", as, NOTE_KINDS);
  if (!hasText(text)) throw usageError("the note is empty", 'specctl note "What was decided, and why"');
  const { id } = writable(await openSpec(workspace, input.id));
  // A slash keeps this lock's name apart from every spec's.
  const path =
    as === "decision"
      ? undefined
      : await withLocalLock(workspace, "lasting/notes", () => file(workspace, id, as, maskCredentials(text)));
  const { spec, warnings } = await updateSpec(workspace, id, () => ({ events: [{ event: "note", as, text, path }] }));
  return { data: { id, as, path: path ?? `${spec.path}/handoff.md` }, warnings };
}

async function file(
  workspace: Workspace,
  spec: string,
  kind: Exclude<NoteKind, "decision">,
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
