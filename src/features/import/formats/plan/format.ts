import { basename } from "node:path";
import { SpecctlError } from "../../../../base/errors/errors.js";
import { decode, encode } from "../../../../base/text/encoding.js";
import { plural } from "../../../../base/text/text.js";
import { slug } from "../../../../spec/lifecycle/spec-id.js";
import { type Documents, workNamedBy } from "../../reading/documents.js";
import { readFields } from "../../reading/fields.js";
import type { FormatDefinition } from "../../reading/format.js";
import type { ForeignSpec } from "../../reading/source.js";
import { boxedPlan } from "./boxed-plan.js";
import { requirementsOf } from "./requirements.js";
import { partsOf } from "./sections.js";

/** Any one markdown file. It is never looked for, only named. */
export const plan: FormatDefinition = {
  knownBy: [],
  signs: [],
  read(reader, { dir: path, isLinked }) {
    const bytes = reader.file(path, true);
    return bytes ? [readPlan(path, bytes, isLinked)] : [];
  },
};

export function readPlan(path: string, bytes: Buffer, isLinked = false): ForeignSpec {
  const { text, form } = decode(bytes);
  const name = slug(basename(path).replace(/(?:\.plan)?\.\w+$/, ""));
  const fields = readFields(text);
  const field = (...keys: string[]): string | undefined =>
    "error" in fields ? undefined : keys.map(fields.value).find(Boolean);
  const heading = partsOf(text).find(({ isTitle }) => isTitle)?.block.text ?? "";
  // Cursor shows a plan under its name. Elsewhere a name is often a slug.
  const named = field("title") ?? (field("overview") && field("name"));
  const title = named ?? workNamedBy(heading) ?? field("name");
  const boxed = boxedPlan(
    text,
    /^(?:to-?do|tasks|backlog)s?$/.test(name) || /^\W*(?:to-?dos?|tasks)\b(?: list|\.md)?\W*$/i.test(heading),
  );
  const common = { path, name, title };
  if (isLinked) {
    if (boxed.added > 0)
      throw new SpecctlError(
        "no_boxes",
        `${plural(boxed.added, "of its tasks has", "of its tasks have")} no box to tick`,
        "give each a box, or leave out --link",
      );
    const counted = boxed.removed > 0 ? `, of which ${plural(boxed.removed, "looks", "look")} like criteria` : "";
    const documents = new Map([
      ["tasks.md", bytes],
      ["requirements.md", bytes],
    ]);
    const links = { "tasks.md": path, "requirements.md": path };
    return { ...common, documents, links, foundBy: boxed.how ? `its boxes${counted}` : null };
  }
  const documents: Documents = new Map([
    ["requirements.md", requirementsOf(text, boxed.text, title, field("overview", "goal"))],
    [boxed.how ? "tasks.md" : "design.md", boxed.text === text ? bytes : encode(boxed.text, form)],
  ]);
  if (boxed.text !== text) documents.set(`original/${name}.md`, bytes);
  return { ...common, documents, foundBy: boxed.how ?? null };
}
