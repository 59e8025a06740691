import { orElse } from "../../base/errors/errors.js";
import { firstConflict, sidesOf } from "../../base/markdown/conflicts.js";
import { mapVersions, type Versions } from "../../base/merge/units.js";
import { firstEnding } from "../../base/text/lines.js";
import { hasBothSides } from "../../spec/handoff/read.js";
import { mergeTyping, type Typed, typingIn } from "../../spec/merge/typing.js";
import { type Loss, lossFinder } from "../../store/merge/lost-events.js";
import { type MergeSides, mergeSides, revisionAt } from "../../store/merge/revisions.js";
import { JOURNAL, type PartialSpec } from "../../store/read/read-spec.js";
import type { Workspace } from "../../store/workspace/workspace.js";

/** What git can tell `repair` of the merge that left a spec as it is. It asks git only when it needs to. */
export class Merging {
  /** The events that merges dropped, latest merge first. */
  readonly losses: Loss[];
  private found: { sides: MergeSides | undefined } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly spec: PartialSpec,
  ) {
    this.losses = lossFinder(workspace)(spec.id, () => spec.journal);
  }

  get sides(): MergeSides | undefined {
    this.found ??= { sides: orElse(undefined, () => mergeSides(this.workspace, this.spec.id, this.losses[0]?.commit)) };
    return this.found.sides;
  }

  /** True where someone settled the merge with a button, as on a forge, and so without reading what they dropped. */
  get wasBlind(): boolean {
    const handoff = this.spec.files["handoff.md"]?.text ?? "";
    return this.losses.length > 0 || (!firstConflict(handoff) && hasBothSides(handoff));
  }

  /** True where the files have not yet taken in all that the merge brought. */
  get isUnsettled(): boolean {
    const { readFindings, pending } = this.spec;
    if (this.wasBlind || readFindings.some(({ rule }) => rule === "conflict_markers")) return true;
    const [first] = pending;
    return (
      first !== undefined && [this.sides?.ours, this.sides?.theirs].some((read) => read?.(JOURNAL)?.includes(first.id))
    );
  }

  /** Git can leave its markers inside a code block. Only the sides tell those from an example. */
  isConflicted(name: string, text: string): boolean {
    if (firstConflict(text)) return true;
    const sides = text.includes("<<<<<<<") ? this.inCommits(name, text) : undefined;
    return (
      sides !== undefined &&
      sidesOf(text, [sides.ours, sides.theirs]).ours !== text &&
      this.resultOf(name, text) === text
    );
  }

  /** The three versions of a file with conflict markers. */
  versionsOf(name: string, text: string): Versions {
    const exact = this.inCommits(name, text);
    // Git's own result can have one side's lines twice, or under another task. But what a person has settled since stands.
    const isAsGitLeftIt =
      exact &&
      !this.sides?.result &&
      this.inForm(revisionAt(this.workspace, this.spec.id, "AUTO_MERGE")(name), text) === text;
    return isAsGitLeftIt ? exact : { base: exact?.base ?? null, ...sidesOf(text, exact && [exact.ours, exact.theirs]) };
  }

  /** A file in each side's commit, with the line endings that `text` has here. */
  inCommits(name: string, text: string): Versions | undefined {
    const { base, ours, theirs } = this.sides
      ? mapVersions(this.sides, (read) => this.inForm(read(name), text))
      : { base: null, ours: null, theirs: null };
    return ours === null || theirs === null ? undefined : { base, ours, theirs };
  }

  /** A file as the merge left it. */
  resultOf(name: string, text: string): string {
    return this.inForm(this.sides?.result?.(name) ?? null, text) ?? text;
  }

  /** What people had typed into the tool's parts on either side. Undefined where that can't be told. */
  typing(): Typed[] | undefined {
    const { workspace, spec, sides } = this;
    const { base, ours, theirs } = sides
      ? mapVersions(sides, (read) => typingIn(read, spec.id, workspace.now()))
      : { base: null, ours: null, theirs: null };
    return ours || theirs ? mergeTyping({ base, ours: ours ?? [], theirs: theirs ?? [] }) : undefined;
  }

  private inForm(stored: string | null, text: string): string | null {
    return firstEnding(text) === "\r\n" ? (stored?.replace(/\r?\n/g, "\r\n") ?? null) : stored;
  }
}
