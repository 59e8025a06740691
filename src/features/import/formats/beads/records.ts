import { basename } from "node:path";
import { type JsonObject, parseJsonObject } from "../../../../base/json/parse.js";
import { CONFLICT_MARKER } from "../../../../base/markdown/conflicts.js";
import { bareLines } from "../../../../base/text/lines.js";
import type { Reader } from "../../reading/reader.js";
import { textIn } from "../../reading/records.js";

/** What Beads and the tools around it store as issues, though nobody is to work on them. */
const NOT_WORK = /^(?:message|event|agent|role|rig)$/;

export interface BeadsRecords {
  issues: JsonObject[];
  /** Memories, messages, templates and the like. */
  others: JsonObject[];
}

export function readRecords(reader: Reader, source: string, text: string): BeadsRecords {
  const issues = new Map<string, JsonObject>();
  const others: JsonObject[] = [];
  const unread: string[] = [];
  for (const [index, line] of bareLines(text).entries()) {
    // Either side might be the true one, and a second run could not mend a wrong choice.
    if (CONFLICT_MARKER.test(line))
      throw new Error(`${basename(source)} has merge conflict markers at line ${index + 1}; mend it, and import again`);
    if (line.trim() === "") continue;
    const parsed = parseJsonObject(line);
    const record = "value" in parsed ? parsed.value : {};
    const id = textIn(record.id);
    if (!isWork(record)) others.push(record);
    else if (!id) unread.push(`line ${index + 1}: ${"finding" in parsed ? parsed.finding.message : "it has no id"}`);
    else {
      const earlier = issues.get(id);
      if (earlier) reader.lose(source, `line ${index + 1}: ${id} is there twice, so only its latest version is kept`);
      if (!earlier || timeOf(record.updated_at) >= timeOf(earlier.updated_at)) issues.set(id, record);
    }
  }
  if (issues.size === 0) throw new Error(`${basename(source)} has no issues${unread[0] ? `; ${unread[0]}` : ""}`);
  for (const cause of unread) reader.lose(source, `${cause}, so it is left out`);
  return { issues: [...issues.values()], others };
}

function isWork({ _type = "issue", issue_type, status, pinned, is_template, ephemeral }: JsonObject): boolean {
  const isMarked = [pinned, is_template, ephemeral].includes(true) || status === "pinned";
  return _type === "issue" && !isMarked && !NOT_WORK.test(textIn(issue_type));
}

/** Zero where there is none. */
export function timeOf(value: unknown): number {
  return Date.parse(textIn(value)) || 0;
}
