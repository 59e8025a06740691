import { widthOf } from "../text/width.js";

const WIDTH = 80;

/** Where a value will stand: how far its line is indented, and what else is on that line. */
interface Place {
  unit?: string;
  indent?: string;
  beside?: string;
}

/** JSON as Prettier lays it out: an object has a line for each key, and a list stays on one line where it fits. */
export function layOutJson(value: unknown, { unit = "  ", indent = "", beside = "" }: Place = {}): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const isList = Array.isArray(value);
  const entries = Object.entries(value).filter(([, member]) => isList || member !== undefined);
  const members = entries.map(([key, member], index) => {
    const [label, comma] = [isList ? "" : `${JSON.stringify(key)}: `, index < entries.length - 1 ? "," : ""];
    return label + layOutJson(member, { unit, indent: indent + unit, beside: label + comma }) + comma;
  });
  const [open, close] = isList ? "[]" : "{}";
  const flat = `${open}${members.join(" ")}${close}`;
  if (members.length === 0 || (isList && !flat.includes("\n") && widthOf(indent + beside + flat) <= WIDTH)) return flat;
  return `${open}\n${members.map((member) => `${indent}${unit}${member}\n`).join("")}${indent}${close}`;
}
