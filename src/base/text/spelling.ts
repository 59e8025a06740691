/** A name without its letter case and separators, so that `in_progress`, `In-Progress` and `inProgress` are one. */
export function bareName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_.-]+/g, "");
}

/** The name that a word spells in another case, or with other separators. */
export function nameSpelled<Name extends string>(names: readonly Name[], word: string): Name | undefined {
  const bare = bareName(word);
  return names.find((name) => bareName(name) === bare);
}

/** The name that a word misses by a slip of the hand: by one letter, or by two in a long name. */
export function nameMissed<Name extends string>(names: readonly Name[], word: string): Name | undefined {
  return names.find((name) => isWithin(name.length > 8 ? 2 : 1, bareName(name), bareName(word)));
}

/** A slip adds, drops or changes a letter, or swaps two. */
function isWithin(slips: number, a: string, b: string): boolean {
  if (a === b) return true;
  if (slips === 0) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const after = (inA: number, inB: number): boolean => isWithin(slips - 1, a.slice(at + inA), b.slice(at + inB));
  return after(1, 0) || after(0, 1) || after(1, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && after(2, 2));
}
