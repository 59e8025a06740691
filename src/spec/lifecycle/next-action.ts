import { SpecctlError } from "../../base/errors/errors.js";
import { wordSet } from "../../base/text/text.js";

/** The next action of a spec that has just been started. */
export const FIRST_ACTION = "Write the goal in requirements.md and the first tasks in tasks.md";

/** Words that say "go on" or "don't know" without saying with what. */
const FILLER =
  wordSet(`ahead carry continue continued continues continuing determined done fixme going later n na next nil
  none nothing null ongoing pending proceed proceeding progress resume same tba tbc tbd todo undefined unknown wip work
  working xxx 继续 繼續 继续工作 进行中 待定 続ける 続行 作業中 未定 계속 weiter weitermachen continuar continuer продолжить`);
/** Words that add nothing to one of those. */
const PADDING =
  wordSet(`a above action again am and as at be before do doing for from go here i in is it just keep last left m
  more move now off on planned please remaining rest s step steps still stuff task tasks that the there thing things this
  to up we where will with`);

/** Filler that has none of those words, or no word at all. */
const FILLER_PHRASE =
  /^(|go on|keep (at it|on)|move on|do the (remaining tasks|rest)|to do|as (before|above|planned)|see above)$/;

/** True when the text tells a reader nothing that they could start on. */
export function isFiller(text: string): boolean {
  if (/^<[^<>]*>$/.test(text.trim())) return true;
  const used =
    text
      .normalize("NFKC")
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const meaningful = used.filter((word) => !PADDING.has(word));
  return FILLER_PHRASE.test(used.join(" ")) || (meaningful.length > 0 && meaningful.every((word) => FILLER.has(word)));
}

export function checkNextAction(text: string): void {
  if (!isFiller(text)) return;
  throw new SpecctlError(
    "vague_next_action",
    text.trim() === "" ? "the next action is empty" : `the next action "${text}" doesn't say what to do`,
    'name one step that a newcomer could start on, such as --next "Add the retry test to upload.test.ts"',
  );
}

/** What an import without tasks begins with. They are carried out once there are tasks. */
export const PLANNING_ACTIONS = {
  boxes: "Give each piece of work in tasks.md a box, as in `- [ ] T1 …`",
  tasks: "Break design.md into tasks in tasks.md",
  design: "Write design.md and the first tasks, from requirements.md",
};

/** What an import with every task ticked begins with. It lapses once there is work again. */
export const REVIEW_ACTION = "Review the finished work, then run specctl finish";
