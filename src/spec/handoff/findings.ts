import { error, type FileFinding, warning } from "../../base/errors/finding.js";
import { checkSchema } from "../schema/shapes.js";
import { type HandoffDocument, parsedHandoff } from "./read.js";

export function checkHandoff(handoff: HandoffDocument): FileFinding[] {
  const missing = checkSchema("handoff", parsedHandoff(handoff)).map(({ key }) => {
    const message = `the section "${key.replace("sections.", "")}" is missing`;
    return error("missing_section", 1, message, "run specctl repair, which adds it");
  });
  const fix = "move this text there, or rename the heading";
  const repeats = handoff.repeats.map(({ name, line }) =>
    warning("duplicate_section", line, `only the first "${name}" is read`, fix),
  );
  return [...missing, ...repeats];
}
