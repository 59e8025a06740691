import { SpecctlError } from "../../base/errors/errors.js";
import { oneLine } from "../../base/text/text.js";
import type { EventDraft } from "../../spec/journal/order.js";
import type { Change } from "../../spec/schema/shapes.js";
import { fieldText } from "../../spec/tasks/insert.js";
import type { Spec } from "../read/read-spec.js";

/** Another tool's file changes by one mark at a time. Any other edit is left to whoever knows that tool's form. */
export function checkOnlyMarks({ id, files, tasks }: Spec, drafts: readonly EventDraft[]): void {
  const link = files["tasks.md"]?.link;
  const edits = link ? drafts.flatMap(({ changes = [] }) => changes.flatMap((change) => describe(change) ?? [])) : [];
  if (edits.length === 0) return;
  throw new SpecctlError(
    "linked",
    `the tasks of ${id} are in ${link}, where specctl changes nothing but marks`,
    `edit that file, and it counts at once: ${edits.join("; ")}`,
  );

  function describe(change: Change): string | undefined {
    if (change.op === "batch") return `add the heading "### Batch ${oneLine(change.batch)}"`;
    if (change.op === "add") {
      const fields = Object.entries(change.fields).flatMap(([name, values]) =>
        values.map((value) => `"- ${fieldText(name, value)}"`),
      );
      return `add "- [ ] ${change.task} ${oneLine(change.text)}"${fields.length > 0 ? `, and under it ${fields.join(" and ")}` : ""}`;
    }
    if (change.op !== "field") return undefined;
    const place = `under ${change.task} (line ${tasks.tasks.find((task) => task.id === change.task)?.line})`;
    return change.to === null
      ? `remove the ${change.name} line ${place}`
      : `write "- ${fieldText(change.name, change.to)}" ${place}`;
  }
}
