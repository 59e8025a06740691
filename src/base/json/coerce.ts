const SWITCH_WORDS = new Map([
  ...["true", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "off", "0"].map((word) => [word, false] as const),
]);

/** A value as the type of a JSON Schema, where it can mean one thing only. Any other is left for the schema to refuse. */
export function asType(type: string, value: unknown): unknown {
  if (type === "boolean" && typeof value !== "object")
    return SWITCH_WORDS.get(String(value).trim().toLowerCase()) ?? value;
  if (typeof value !== "string") return value;
  if (type === "array") return value.trim() === "" ? [] : [value];
  // `1.000` is a thousand in much of the world.
  return (type === "number" || type === "integer") && /^\s*\d+(?:\.\d\d?)?\s*$/.test(value) ? Number(value) : value;
}
