import { existsSync } from "node:fs";
import { join } from "node:path";
import { encode, PLAIN } from "../documents/encoding.js";
import { recordName, recordText, withTerm } from "../documents/lasting-notes.js";
import { checkChoice } from "../model/choices.js";
import { usageError } from "../model/errors.js";
import { checkValueSizes } from "../model/limits.js";
import type { Outcome } from "../model/outcome.js";
import { maskCredentials } from "../model/privacy.js";
import type { NoteEvent } from "../model/shapes.js";
import { hasText } from "../model/text.js";
import { timestamp } from "../model/time.js";
import { chooseSpec } from "../workspace/choose-spec.js";
import { updateSpec, writable } from "../workspace/commit.js";
import { withLocalLock } from "../workspace/local.js";
import { readFolder, readText } from "../workspace/read-file.js";
import { readSpec } from "../workspace/read-spec.js";
import { checkNotHidden } from "../workspace/sparse.js";
import type { Workspace } from "../workspace/workspace.js";
import { writeAtomically } from "../workspace/write-file.js";
import type { SpecInput } from "./summary.js";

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
  const { id } = writable(readSpec(workspace, await chooseSpec(workspace, input.id)));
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
