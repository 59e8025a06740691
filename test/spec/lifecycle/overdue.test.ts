import { expect, test } from "vitest";
import { overdueSince } from "../../../src/spec/lifecycle/overdue.js";

const at = (time) => `2026-03-01T${time}:00Z`;
const since = (state, events = [], work = "declared") =>
  overdueSince(
    { state: { status: "in_progress", created_at: at("08:00"), ...state }, events },
    { settings: { checkpoint_minutes: 30 }, now: () => new Date(at("12:00")) },
    work,
  );

test("work in progress is overdue once its last checkpoint is older than the interval", () => {
  expect(since({ last_checkpoint_at: at("11:29") })).toBe(at("11:29"));
  expect(since({ last_checkpoint_at: at("11:31") })).toBeNull();
  expect(since({ last_checkpoint_at: null })).toBe(at("08:00"));
});

test("work that waits, or was only just taken up, is not overdue", () => {
  expect(since({ last_checkpoint_at: at("09:00"), status: "blocked" })).toBeNull();
  expect(since({ last_checkpoint_at: at("09:00") }, [{ event: "status", at: at("11:50") }])).toBeNull();
});

test("work that was seen in the files is overdue whatever the status says", () => {
  const state = { last_checkpoint_at: at("09:00"), status: "blocked" };
  expect(since(state, [{ event: "status", at: at("11:50") }], "seen")).toBe(at("09:00"));
  expect(since({ ...state, last_checkpoint_at: at("11:31") }, [], "seen")).toBeNull();
});
