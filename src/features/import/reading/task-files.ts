import { basename, join } from "node:path";
import { errorMessage, orElse } from "../../../base/errors/errors.js";
import { firstConflict } from "../../../base/markdown/conflicts.js";
import { decode } from "../../../base/text/encoding.js";
import { readBox } from "../../../spec/tasks/syntax.js";
import { type Documents, entriesOf, firstHeading, sectionOf } from "./documents.js";
import { type FrontmatterFields, readFields } from "./fields.js";
import type { Reader } from "./reader.js";
import { NATURAL } from "./tracked-task.js";

/** A markdown file that holds one task, epic or requirement. */
export interface Item extends FrontmatterFields {
  id: string;
  title: string;
  /** Its path in the tool's folder. */
  file: string;
  text: string;
}

/** The items in the files whose paths match, in the order in which a person counts them. */
export function readItems(reader: Reader, dir: string, files: Documents, paths: RegExp): Item[] {
  const items = [...files]
    .filter(([file]) => paths.test(file))
    .flatMap(([file, bytes]): Item[] => {
      try {
        return [readItem(file, decode(bytes).text)];
      } catch (error) {
        reader.skip(join(dir, file), `${errorMessage(error)}; it is kept only as a document`);
        return [];
      }
    });
  return items.sort((a, b) => NATURAL.compare(a.id, b.id));
}

function readItem(file: string, text: string): Item {
  const fields = readFields(text);
  if ("error" in fields) {
    const line = firstConflict(text);
    throw new Error(line ? `it has merge conflict markers at line ${line}` : fields.error);
  }
  const id = fields.value("id") || basename(file).replace(/(?: - .*)?\.md$/i, "");
  return { ...fields, id, file, text, title: fields.value("title") || firstHeading(fields.body) || id };
}

/** The text under a heading. A body too deep to outline has none, and is still worth keeping. */
export function textUnder(body: string, heading: RegExp): string | undefined {
  return orElse(undefined, () => sectionOf(body, heading));
}

/** A list of acceptance criteria as one line, without their boxes and numbers. */
export function criteriaIn(section: string | undefined): string {
  return orElse([], () => entriesOf(section))
    .map((entry) => (readBox(entry)?.rest ?? entry).replace(/^#\d+\s+/, ""))
    .join("; ");
}
