const STRUCK = /^(.{0,24}?)~~(?=[^\s~])(.+)(?<=[^\s~])~~(.*)$/;
const GIVEN_UP =
  /^[\W_]*(?:removed|dropped|cancell?ed|obsolete|skipped|superseded|abandoned|descoped|won['’]?t (?:do|fix)|not needed|no longer|out of scope|n\/a)\b/i;

/** Whether a task's text is struck out. It is `unclear` where a remark follows, which may be the work to do instead. */
export function strikingOf(text: string): "struck" | "unclear" | null {
  const [, before, inner, after = ""] = (text.includes("~~") && STRUCK.exec(text.slice(0, 2000))) || [];
  if (before === undefined || inner?.includes("~~")) return null;
  if (GIVEN_UP.test(before) && /^[\W_]*[a-z]+[\W_]*$/i.test(before)) return "struck";
  if (!/^(?:\[\w+\]|[\s*_])*$/.test(before)) return null;
  if (!/[\p{L}\p{N}]/u.test(after) || GIVEN_UP.test(after)) return "struck";
  return /^\s*[-–—:(]/.test(after) ? "unclear" : null;
}
