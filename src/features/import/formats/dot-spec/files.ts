import { basename, join } from "node:path";
import { decode } from "../../../../base/text/encoding.js";
import { foldCase } from "../../../../base/text/text.js";
import { type Documents, firstHeading } from "../../reading/documents.js";
import { type FrontmatterFields, readFields } from "../../reading/fields.js";
import type { Reader } from "../../reading/reader.js";

/** One requirement, epic or task of a `.spec` folder. */
export interface Item extends FrontmatterFields {
  id: string;
  title: string;
  /** Its path in `.spec`. */
  file: string;
  text: string;
}

const NATURAL = new Intl.Collator("en", { numeric: true });

/** The items of one folder, in the order in which a person counts them. */
export function readItems(reader: Reader, dir: string, files: Documents, folder: string, prefix: string): Item[] {
  const items = [...files]
    .filter(([file]) => file.startsWith(`${folder}/`) && new RegExp(`^${prefix}-.*\\.md$`, "i").test(basename(file)))
    .flatMap(([file, bytes]): Item[] => {
      try {
        return [readItem(file, decode(bytes).text)];
      } catch (error) {
        reader.skip(join(dir, file), `${(error as Error).message}; it is kept only as a document`);
        return [];
      }
    });
  return items.sort((a, b) => NATURAL.compare(a.id, b.id));
}

function readItem(file: string, text: string): Item {
  const fields = readFields(text);
  if ("error" in fields) throw new Error(fields.error);
  const id = fields.value("id") || basename(file).slice(0, -".md".length);
  return { ...fields, id, file, text, title: fields.value("title") || firstHeading(fields.body) || id };
}

/** The form in which ids are compared: a reference may leave out `EPIC-` or `TASK-`. */
export function keyOf(id: string): string {
  return foldCase(id).replace(/^(?:epic|task|req)-/, "");
}

const STATES = {
  open: /^(?:|todo|to-do|open|pending|new|ready|backlog|blocked)$/,
  started: /^(?:in-progress|doing|started|review|in-review)$/,
  done: /^(?:done|closed|completed?)$/,
  dropped: /^(?:cancell?ed|dropped|wont-?fix|skipped)$/,
};

export function stateOf(item: Item): keyof typeof STATES | undefined {
  const status = foldCase(item.value("status")).replace(/[\s_]+/g, "-");
  return (Object.keys(STATES) as (keyof typeof STATES)[]).find((state) => STATES[state].test(status));
}
