import fc from "fast-check";
import { expect, test } from "vitest";
import { describeEvent, replay } from "../../../src/spec/journal/event-list.js";
import { readJournal } from "../../../src/spec/journal/journal-file.js";

const word = fc.nat(99).map((n) => `word ${n}`);
const kind = (event, fields) => fc.record({ event: fc.constant(event), ...fields });
const standing = { status: fc.constantFrom("in_progress", "blocked", "review"), phase: fc.constant("execution") };
const body = fc.oneof(
  kind("checkpoint", {
    ...standing,
    type: fc.constantFrom("done", "blocked"),
    next_action: word,
    batch: fc.constant(null),
    completed: fc.constant([]),
    evidence: fc.constant([]),
    blockers: fc.array(word, { maxLength: 2 }),
  }),
  kind("status", { ...standing, next_action: word }),
  kind("note", { as: fc.constant("decision"), text: word }),
  kind("task", { action: fc.constantFrom("fail", "reset"), task: fc.constant("T1") }),
  kind("edit", { meta: fc.record({ title: word }) }),
);
/** In their true order. Their ids and times point the other way, since `seq` alone must decide. */
const history = fc.array(body, { maxLength: 12, size: "max" }).map((bodies) =>
  bodies.map((each, index) => ({
    id: `e${99 - index}`,
    seq: index + 1,
    at: `2026-01-01T00:00:${59 - index}Z`,
    actor: "x",
    ...each,
  })),
);
const damage = fc.constantFrom("{", "[]", '{"id":"x"}', "<<<<<<< HEAD", "words");
const settings = { seed: 7, numRuns: 500 };

test("a journal gives the same state in any order of lines, with repeats and damage among them", () => {
  const journal = fc.tuple(history, fc.array(damage, { maxLength: 3 })).chain(([events, damaged]) => {
    const lines = [...[...events, ...events.slice(0, 2)].map((event) => JSON.stringify(event)), ...damaged];
    return fc.tuple(fc.constant(events), fc.shuffledSubarray(lines, { minLength: lines.length }));
  });
  let withSeveral = 0;
  const property = fc.property(journal, ([events, lines]) => {
    const read = readJournal(lines.join("\n"));
    const damagedLines = lines.flatMap((line, index) => (line.includes('"seq"') ? [] : index + 1));
    expect([...read.findings.map(({ line }) => line), ...(read.torn ? [lines.length] : [])]).toEqual(damagedLines);
    expect(read.events.toSorted((a, b) => a.seq - b.seq)).toEqual(events);

    const state = replay(read.events);
    const latest = (key) => events.findLast((event) => key in event)?.[key];
    const attempts = events.filter(({ event }) => event === "task").map(({ action }) => action);
    expect(state).toMatchObject({
      status: latest("status") ?? "draft",
      next_action: latest("next_action") ?? null,
      blockers: latest("blockers") ?? [],
      title: latest("meta")?.title ?? "",
      decisions: events.filter(({ event }) => event === "note").map(({ text }) => ({ text })),
    });
    expect(state.tasks.get("T1")?.failures ?? 0).toBe(attempts.length - attempts.lastIndexOf("reset") - 1);
    if (read.events.length > 1) withSeveral++;
  });
  fc.assert(property, settings);
  expect(withSeveral).toBeGreaterThan(300);
});

test("an event with any value in any field is either reported, or can be replayed and described", () => {
  const key = fc.constantFrom(
    "event",
    "fields",
    "meta",
    "marks",
    "changes",
    "handoff",
    "task",
    "blockers",
    "at",
    "seq",
  );
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom("future", "constructor", "init", "archive", { toString: 1 }),
  );
  const seen = { reported: 0, taken: 0 };
  const property = fc.property(history, fc.nat(), key, value, (events, place, name, wrong) => {
    fc.pre(events.length > 1);
    const index = place % events.length;
    const lines = events.with(index, { ...events[index], [name]: wrong }).map((event) => JSON.stringify(event));
    const read = readJournal(lines.join("\n"));
    const isTaken = read.findings.length === 0;
    if (isTaken) expect(read.events).toHaveLength(events.length);
    else expect(read.findings.map(({ line }) => line)).toEqual([index + 1]);
    expect(replay(read.events).blockers).toEqual(expect.any(Array));
    for (const event of read.events) expect(describeEvent(event).headline).not.toBe("");
    seen[isTaken ? "taken" : "reported"]++;
  });
  fc.assert(property, settings);
  expect(Math.min(seen.reported, seen.taken)).toBeGreaterThan(100);
});
