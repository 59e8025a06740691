import { plural } from "./text.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
/** Two machines' clocks can differ by this much without either being wrong. */
export const CLOCK_TOLERANCE = 5 * MINUTE;

export function isInFuture(at: string, now: Date): boolean {
  return Date.parse(at) > now.getTime() + CLOCK_TOLERANCE;
}

/** The milliseconds between a time and now. A time in the future counts too, or it would never grow old. */
export function ageOf(at: string, now: Date): number {
  return Math.abs(now.getTime() - Date.parse(at));
}

/** `2026-03-01T09:30:00Z`, the one form that is stored. */
export function timestamp(date: Date): string {
  return `${date.toISOString().slice(0, 19)}Z`;
}

const SPELLING =
  /^(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?:[T\s]+(\d\d?):?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?)?$/i;

/**
 * A time in any year-first spelling as a timestamp; UTC where it names no zone.
 * Null for anything else, since `01/02/2026` is ambiguous.
 */
export function readTime(text: string): string | null {
  // The stored form, on a day that every month has.
  if (/^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/.test(text)) return text;
  const match = SPELLING.exec(text.trim());
  if (!match) return null;
  const [, year, month, day, hour = "0", minute = "00", second = "00", half, sign = "+", zone = "00", rest = "00"] =
    match;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const date = new Date(
    `${year}-${month}-${day}T${String(hours).padStart(2, "0")}:${minute}:${second}${sign}${zone}:${rest}`,
  );
  // Date takes February 30 for a day in March.
  const dayExists = new Date(`${year}-${month}-${day}`).getUTCDate() === Number(day);
  return dayExists && !Number.isNaN(date.getTime()) ? timestamp(date) : null;
}

/** `3 hours ago` */
export function ago(at: string, now: Date): string {
  const isFuture = isInFuture(at, now);
  const elapsed = isFuture ? ageOf(at, now) : now.getTime() - Date.parse(at);
  if (elapsed < MINUTE) return "just now";
  const [unit, name] = elapsed < HOUR ? [MINUTE, "minute"] : elapsed < 2 * DAY ? [HOUR, "hour"] : [DAY, "day"];
  return `${plural(Math.floor(elapsed / unit), name)} ${isFuture ? "in the future" : "ago"}`;
}

/** `850 ms`, `12 s`, `3 min 5 s`, `2 h 10 min` */
export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < MINUTE) return `${Math.floor(ms / 1000)} s`;
  if (ms < HOUR) return `${Math.floor(ms / MINUTE)} min ${Math.floor((ms % MINUTE) / 1000)} s`;
  return `${Math.floor(ms / HOUR)} h ${Math.floor((ms % HOUR) / MINUTE)} min`;
}
