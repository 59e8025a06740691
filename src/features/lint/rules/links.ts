import { visit } from "unist-util-visit";
import { orElse } from "../../../base/errors/errors.js";
import { clip } from "../../../base/text/text.js";
import { lineOf, rule } from "./rule.js";

/** An address, a path from some site's top, a place on the page, or a slot in a template. */
const NOT_RELATIVE = /^(?:[a-z][a-z\d+.-]*:(?!\d+$)|[/\\#?~]|$)|[{<$]/i;

export const brokenLink = rule("broken_link", (tree, report, { checkLink }) => {
  visit(tree, (node) => {
    if (node.type !== "link" && node.type !== "image" && node.type !== "definition") return;
    // `[Term]: meaning` is a definition to markdown, but no link to its writer.
    if (NOT_RELATIVE.test(node.url) || (node.type === "definition" && !/[./]\w/.test(node.url))) return;
    const path = node.url.replace(/[#?].*$/s, "").replace(/:\d+(?:[-:]\d+)?$/, "");
    // A bare % is part of the name.
    const broken = checkLink(orElse(path, () => decodeURIComponent(path)));
    if (!broken) return;
    const fix = broken.meant ? `link to ${broken.meant}` : "correct the path, or remove the link";
    report(lineOf(node), `the link to ${clip(node.url, 160)} leads to nothing in the workspace`, fix);
  });
});
