/** A part of a text, from `start` up to `end`. */
export interface Span {
  start: number;
  end: number;
}

/** Unlike `matchAll`, this does not copy the pattern, which takes longer than searching a line. */
export function* matchesOf(text: string, pattern: RegExp): Generator<RegExpExecArray> {
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) yield match;
}

export function spansOf(text: string, patterns: readonly RegExp[]): Span[] {
  return patterns.flatMap((pattern) =>
    Array.from(matchesOf(text, pattern), ({ 0: whole, index }) => ({ start: index, end: index + whole.length })),
  );
}

/** In order, with those that overlap as one. */
export function merged(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}

export function replaceSpans(text: string, spans: readonly Span[], replacement: (found: string) => string): string {
  let [result, position] = ["", 0];
  for (const { start, end } of merged(spans)) {
    result += text.slice(position, start) + replacement(text.slice(start, end));
    position = end;
  }
  return result + text.slice(position);
}
